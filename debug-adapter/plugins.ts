import { attachDiagnoses } from './diagnoses/plugin';
import { attachLiveDisk } from './disks/live-disk';
import { attachPicture } from './picture/plugin';
import type { Plugin, PluginHost } from './plugin';
import { attachTrace } from './trace/plugin';

export const PLUGINS: ((host: PluginHost) => Plugin)[] = [
  attachLiveDisk,
  attachDiagnoses,
  attachTrace,
  attachPicture,
];
