import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { MemoryDisk } from '../../emulator/disk-image';
import { assembleDisk, unpartitionedDisk } from '../boot/new-disk';
import { MEGABYTE } from '../boot/partition-source';
import { DiskError } from './disk-error';
import { diskSizeProblem } from './disk-size';
import { checkWritable } from './file-disk';
import { FileSystemChooser, type KernelChoice } from './file-system';
import { lockDisk } from './lock';
import { kernelsFor } from './nearby-kernel';
import { replaceFile } from './replace-file';
import { volumeOf } from './volume';

export interface NewDiskOptions extends KernelChoice {
  /** Of the file system, in megabytes. */
  size: number;
  /** By default, as the disk's kernel needs it. */
  unpartitioned?: boolean;
  replace?: boolean;
}

/** What `pintos-mkdisk` and then `pintos -- -f -q` would make. */
export async function createDisk(path: string, options: NewDiskOptions): Promise<void> {
  const problem = diskSizeProblem(options.size);
  if (problem) throw new DiskError('too-large', problem);
  const isOld =
    options.unpartitioned ?? kernelsFor(path, options.kernel)[0]?.build.family === 'old';
  const bytes = isOld
    ? unpartitionedDisk(options.size)
    : assembleDisk({ partitions: { filesys: Math.ceil(options.size * MEGABYTE) } });
  const lock = lockDisk(path, 'a change to its files');
  try {
    if (existsSync(path)) {
      if (!options.replace) {
        throw new DiskError('host', `${path} exists already. Format it, or choose another name.`);
      }
      checkWritable(path);
    }
    const volume = volumeOf(new MemoryDisk(bytes), basename(path), bytes.length);
    await new FileSystemChooser(volume, path, options).format(false);
    replaceFile(path, bytes);
  } finally {
    lock.release();
  }
}
