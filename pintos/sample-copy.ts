import { chmodSync, cpSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { INSTALL_ROOT } from './install-root';

/** The program to show first. */
export const SAMPLE_FIRST_FILE = 'examples/tour.c';
const OWNER_MAY_WRITE = 0o200;

/** Makes `folder` a whole copy of the sample, or leaves nothing. */
export function copySampleTo(folder: string): void {
  const unfinished = `${folder}.unfinished-${process.pid}`;
  mkdirSync(dirname(folder), { recursive: true });
  try {
    cpSync(join(INSTALL_ROOT, 'sample'), unfinished, { recursive: true, preserveTimestamps: true });
    // An installation for all users is read-only, and its copies would be too.
    for (const name of ['.', ...readdirSync(unfinished, { recursive: true, encoding: 'utf8' })]) {
      const path = join(unfinished, name);
      chmodSync(path, statSync(path).mode | OWNER_MAY_WRITE);
    }
    renameSync(unfinished, folder);
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
}
