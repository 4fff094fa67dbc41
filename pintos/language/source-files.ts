import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const MAX_FILES = 20_000;
const MAX_SOURCE_BYTES = 1 << 20;

/** The C sources and headers below a folder, nearest first, outside build folders. */
export function sourceFilesIn(top: string): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !/^(\.|build$)/.test(entry.name)) folders.push(path);
      else if (entry.isFile() && /\.[ch]$/.test(entry.name)) files.push(path);
    }
    if (files.length + folders.length > MAX_FILES) break;
  }
  return files;
}

/** Empty for a file that is missing, or too large to have been written by hand. */
export function readSourceText(path: string): string {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? Infinity;
  return size > MAX_SOURCE_BYTES ? '' : readFileSync(path, 'utf8').replace(/^\ufeff/, '');
}
