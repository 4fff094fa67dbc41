import { homedir } from 'node:os';
import { join } from 'node:path';

/** This user's folder for what can be made again. It may not exist yet. */
export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'pintos-lab');
}
