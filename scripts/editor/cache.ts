import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Editors and browsers are large, so all checkouts of one user share them. */
export const CACHE: string = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  'pintos-lab',
);

/** A folder of the cache. It is filled elsewhere and renamed, so it is whole if it exists. */
export function cachedFolder(name: string, fill: (folder: string) => void): string {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const unfinished = mkdtempSync(`${folder}.unfinished-`);
  try {
    fill(unfinished);
    if (!existsSync(folder)) renameSync(unfinished, folder);
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
  return folder;
}
