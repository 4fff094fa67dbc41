// What the command line and the editor do to a disk file. Arguments and results are plain data.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { MemoryDisk } from '../../emulator/disk-image';
import { DiskError, hostError } from './disk-error';
import { checkWritable, FileDisk, statDisk } from './file-disk';
import { type FileSystem, FileSystemChooser, type KernelChoice } from './file-system';
import { lockDisk } from './lock';
import { replaceFile } from './replace-file';
import { StockFileSystem } from './stock-file-system';
import type { Finding } from './survey';
import { volumeOf } from './volume';

export type DiskChange =
  | { kind: 'put'; name: string; bytes: Uint8Array; replace?: boolean }
  | { kind: 'remove'; name: string }
  | { kind: 'rename'; from: string; to: string }
  | { kind: 'format'; stock?: boolean }
  | { kind: 'compact' };

/** Makes all of the changes or none. */
export async function changeDisk(
  path: string,
  changes: DiskChange[],
  choice: KernelChoice = {},
): Promise<void> {
  checkWritable(path);
  const lock = lockDisk(path, 'a change to its files');
  try {
    const bytes = readHostFile(path);
    const volume = volumeOf(new MemoryDisk(bytes), basename(path), bytes.length);
    const chooser = new FileSystemChooser(volume, path, choice);
    for (const change of changes) await apply(change, chooser);
    replaceFile(path, bytes);
  } finally {
    lock.release();
  }
}

export function readFromDisk(
  path: string,
  name: string,
  choice: KernelChoice = {},
): Promise<Uint8Array> {
  return withDisk(path, (disk) => chooserFor(disk, choice).open('read').read(name));
}

export function checkDisk(path: string, choice: KernelChoice = {}): Promise<Finding[]> {
  return withDisk(path, (disk) =>
    stockOnly(chooserFor(disk, choice).open('read'), 'check').check(),
  );
}

/** For reading, which needs no lock. */
export async function withDisk<T>(
  path: string,
  use: (disk: FileDisk) => T | Promise<T>,
): Promise<T> {
  const disk = FileDisk.openReadOnly(path);
  try {
    return await use(disk);
  } finally {
    disk.close();
  }
}

export function chooserFor(disk: FileDisk, choice: KernelChoice): FileSystemChooser {
  const volume = volumeOf(disk, basename(disk.path), statDisk(disk.path).size);
  return new FileSystemChooser(volume, disk.path, choice);
}

export function readHostFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw hostError(error, path, 'read');
  }
}

function apply(change: DiskChange, chooser: FileSystemChooser): void | Promise<void> {
  if (change.kind === 'format') return chooser.format(change.stock ?? false);
  const files = chooser.open('write');
  switch (change.kind) {
    case 'put':
      return files[change.replace ? 'replace' : 'create'](change.name, change.bytes);
    case 'remove':
      return files.remove(change.name);
    case 'rename':
      return files.rename(change.from, change.to);
    case 'compact':
      return stockOnly(files, 'compact').compact();
  }
}

function stockOnly(files: FileSystem, verb: string): StockFileSystem {
  if (files instanceof StockFileSystem) return files;
  throw new DiskError(
    'changed-layout',
    `Pintos Lab cannot ${verb} a disk in your kernel's own layout. List it to see whether your kernel can read every file.`,
  );
}
