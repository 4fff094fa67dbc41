import { attachLiveDisk } from './disks/live-disk';
import type { Plugin, PluginHost } from './plugin';

export const PLUGINS: ((host: PluginHost) => Plugin)[] = [attachLiveDisk];
