import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { pause } from '../pause';
import { DiskError, errorCode, hostError } from './disk-error';
import { newSidecarPath, realPathOf, removeQuietly, sweepSidecars } from './sidecars';

const PERMISSION_BITS = 0o777;
const RENAME_ATTEMPTS = 20;
const RENAME_PAUSE_MS = 50;

/** Whenever this process dies, the file is wholly the old one or wholly the new one. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const realPath = realPathOf(path);
  const part = newSidecarPath(realPath, 'part');
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (old && !old.isFile()) return writeFileSync(path, bytes);
    sweepSidecars(realPath);
    writeDurably(part, bytes, old?.mode);
    renameOver(part, realPath);
  } catch (error) {
    removeQuietly(part);
    throw hostError(error, path, 'write');
  }
}

function writeDurably(path: string, bytes: Uint8Array, mode: number | undefined): void {
  const file = openSync(path, 'wx');
  try {
    writeFileSync(file, bytes);
    if (mode !== undefined) fchmodSync(file, mode & PERMISSION_BITS);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Windows refuses while a reader, often a virus scanner, has the file open for a moment. */
function renameOver(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      const busy = ['EPERM', 'EACCES', 'EBUSY'].includes(errorCode(error) ?? '');
      if (!busy || process.platform !== 'win32') throw error;
      if (attempt === RENAME_ATTEMPTS) {
        throw new DiskError(
          'host',
          `${to} is open in another program, or read-only. Close it there, then try again.`,
        );
      }
      pause(RENAME_PAUSE_MS);
    }
  }
}
