import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { newSidecarPath, removeQuietly, sweepSidecars } from '../disk/sidecars';

/** Lends `work` an empty folder. One that a killed process left is removed at the next use. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const family = join(tmpdir(), 'pintos-scratch');
  sweepSidecars(family);
  const folder = newSidecarPath(family, 'part');
  mkdirSync(folder, { mode: 0o700 });
  try {
    return await work(folder);
  } finally {
    removeQuietly(folder);
  }
}
