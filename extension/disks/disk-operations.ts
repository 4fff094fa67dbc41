import { statSync } from 'node:fs';
import type { DiskProblem } from '../../pintos/disk/disk-error';
import { changeDisk, checkDisk, readFromDisk } from '../../pintos/disk/disk-file';
import { diskHolder } from '../../pintos/disk/lock';
import { createDisk } from '../../pintos/disk/new-disk';
import { inspectSector } from '../../pintos/disk/sector-details';
import { mapDisk } from '../../pintos/disk/sector-map';
import { summarizeDisk } from '../../pintos/disk/summary';

/** Everything that the worker does for the editor. */
export const OPERATIONS = {
  changeDisk,
  checkDisk,
  createDisk,
  fingerprint,
  inspectSector,
  mapDisk,
  readFromDisk,
  summarizeDisk,
};

export type Operations = typeof OPERATIONS;

export interface Request {
  id: number;
  operation: keyof Operations;
  args: unknown[];
}

export interface Reply {
  id: number;
  result?: unknown;
  error?: { message: string; forUser: boolean; problem?: DiskProblem; stack?: string };
}

/** Changes when the disk, its lock or one of the related files does. Undefined once it is gone. */
function fingerprint(path: string, related: string[]): string | undefined {
  const stamps = [path, ...related].map((file) => {
    try {
      const { ino, size, mtimeMs, ctimeMs } = statSync(file);
      return [ino, size, mtimeMs, ctimeMs];
    } catch {
      return undefined;
    }
  });
  return stamps[0] && JSON.stringify([stamps, diskHolder(path)]);
}
