import { type Stats, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DiskError, hostError } from './disk-error';
import { readHostFile } from './disk-file';
import { checkWritable, MAX_DISK_BYTES } from './file-disk';
import { hostNameFor } from './names';
import { replaceFile } from './replace-file';
import { realPathOf } from './sidecars';

/** The contents of a file to put. One that no disk could hold is refused unread. */
export function readFileToPut(path: string): Uint8Array {
  if ((statOf(path, 'read')?.size ?? 0) > MAX_DISK_BYTES) {
    throw new DiskError(
      'no-space',
      `No space: ${basename(path)} is larger than any Pintos disk (1 GB). Put a smaller file.`,
    );
  }
  return readHostFile(path);
}

/** Where a file from a disk goes: `target` itself, or safely inside it if that is a folder. */
export function destinationFor(name: string, target: string): string {
  return statOf(target, 'write')?.isDirectory() ? join(target, hostNameFor(name)) : target;
}

export function saveFetchedFile(destination: string, bytes: Uint8Array, diskPath?: string): void {
  if (diskPath && realPathOf(destination) === realPathOf(diskPath)) {
    throw new DiskError('host', `${destination} is the disk itself. Choose another name.`);
  }
  if (statOf(destination, 'write')?.isFile()) checkWritable(destination);
  replaceFile(destination, bytes);
}

function statOf(path: string, action: 'read' | 'write'): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    throw hostError(error, path, action);
  }
}
