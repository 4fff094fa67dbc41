import type { Plugin, PluginHost } from './plugin';

export const PLUGINS: ((host: PluginHost) => Plugin)[] = [];
