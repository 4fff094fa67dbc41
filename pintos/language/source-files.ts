import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const MAX_FILES = 20_000;
const MAX_SOURCE_BYTES = 1 << 20;

/** The C sources and headers below a folder, nearest first, outside build folders. */
export function sourceFilesIn(top: string): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !/^(\.|build$)/.test(entry.name)) folders.push(path);
      else if (entry.isFile() && /\.[ch]$/.test(entry.name)) files.push(path);
    }
    if (files.length + folders.length > MAX_FILES) break;
  }
  return files;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // One unreadable folder must not hide the rest of the tree.
    return [];
  }
}

/** Empty for a file that cannot be read, or is too large to have been written by hand. */
export function readSourceText(path: string): string {
  try {
    if (statSync(path).size > MAX_SOURCE_BYTES) return '';
    return readFileSync(path, 'utf8').replace(/^\ufeff/, '');
  } catch {
    return '';
  }
}
