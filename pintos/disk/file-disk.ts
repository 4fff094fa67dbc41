import { accessSync, closeSync, constants, openSync, readSync, statSync, writeSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { DiskError, hostError } from './disk-error';
import { type DiskLock, lockDisk } from './lock';

/** Pintos itself ignores disks of 1 GB and more, taking them for real ones. */
export const MAX_DISK_BYTES = 1024 * 1024 * 1024;

const CHUNK_SECTORS = 128;
const ANY_WRITE_PERMISSION = 0o222;

/** A disk image in a host file, read as it is needed. */
export class FileDisk implements DiskImage {
  readonly sectorCount: number;
  private readonly chunks = new Map<number, Uint8Array>();
  private file: number | undefined;

  private constructor(
    readonly path: string,
    private readonly lock?: DiskLock,
  ) {
    this.sectorCount = Math.floor(statDisk(path).size / SECTOR_SIZE);
    try {
      this.file = openSync(path, lock ? 'r+' : 'r');
    } catch (error) {
      throw hostError(error, path, lock ? 'write' : 'read');
    }
  }

  /** Takes the disk for one writer. Each sector is in the file as soon as it is written. */
  static open(path: string, purpose: string): FileDisk {
    checkWritable(path);
    const lock = lockDisk(path, purpose);
    try {
      return new FileDisk(path, lock);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** Writes change this object's copy and never the file. */
  static openReadOnly(path: string): FileDisk {
    return new FileDisk(path);
  }

  read(sector: number, into: Uint8Array): void {
    into.set(this.cached(sector));
  }

  write(sector: number, from: Uint8Array): void {
    this.cached(sector).set(from);
    if (!this.lock) return;
    try {
      writeSync(this.descriptor(), from, 0, SECTOR_SIZE, sector * SECTOR_SIZE);
    } catch (error) {
      throw hostError(error, this.path, 'write');
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
    this.lock?.release();
  }

  private cached(sector: number): Uint8Array {
    const index = Math.floor(sector / CHUNK_SECTORS);
    let chunk = this.chunks.get(index);
    if (!chunk) {
      chunk = new Uint8Array(CHUNK_SECTORS * SECTOR_SIZE);
      readSync(this.descriptor(), chunk, 0, chunk.length, index * chunk.length);
      this.chunks.set(index, chunk);
    }
    const offset = (sector % CHUNK_SECTORS) * SECTOR_SIZE;
    return chunk.subarray(offset, offset + SECTOR_SIZE);
  }

  private descriptor(): number {
    if (this.file === undefined) throw new Error(`${this.path} was used after it was closed.`);
    return this.file;
  }
}

export function statDisk(path: string): Stats {
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw hostError(error, path, 'read');
  }
  if (!stats.isFile()) {
    throw new DiskError('not-a-disk', `${path} is not a file. Name a disk such as filesys.dsk.`);
  }
  if (stats.size > MAX_DISK_BYTES) {
    throw new DiskError('too-large', `${path} is over the limit of 1 GB. Use a smaller disk.`);
  }
  return stats;
}

/** Renaming over a file, or being root, would get past its permissions. They are still a wish. */
export function checkWritable(path: string): void {
  let writable = (statDisk(path).mode & ANY_WRITE_PERMISSION) !== 0;
  try {
    accessSync(path, constants.W_OK);
  } catch {
    writable = false;
  }
  if (!writable) {
    throw new DiskError(
      'read-only',
      `${path} is read-only. Make it writable (chmod u+w), or work on a copy.`,
    );
  }
}
