// The records of the file system that Pintos is handed out with (filesys/inode.c, directory.c).
import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { decodeName, NAME_MAX } from './names';
import { isZero, readSectors, sectorsFor, viewOf } from './sectors';

export const FREE_MAP_SECTOR = 0;
export const ROOT_DIR_SECTOR = 1;
export const FIRST_DATA_SECTOR = 2;
export const INODE_MAGIC = 0x494e4f44;
export const ROOT_ENTRIES = 16;
/** Offsets in `struct inode_disk`. */
export const INODE = { start: 0, length: 4, magic: 8, unused: 12 };
/** Offsets in `struct dir_entry`. */
export const ENTRY = { inodeSector: 0, name: 4, inUse: 4 + NAME_MAX + 1 };
export const ENTRY_SIZE = ENTRY.inUse + 1;

const MOST_ROOT_ENTRIES = 1024;

export interface Inode {
  start: number;
  length: number;
  magic: number;
  /** Whether the bytes that the stock kernel leaves zero are zero. */
  plain: boolean;
}

export interface DirectoryEntry {
  slot: number;
  inodeSector: number;
  name: string;
  inUse: boolean;
}

export function readInode(volume: DiskImage, sector: number): Inode {
  const bytes = readSectors(volume, sector, 1);
  const view = viewOf(bytes);
  return {
    start: view.getUint32(INODE.start, true),
    length: view.getInt32(INODE.length, true),
    magic: view.getUint32(INODE.magic, true),
    plain: isZero(bytes.subarray(INODE.unused)),
  };
}

export function writeInode(volume: DiskImage, sector: number, start: number, length: number): void {
  const bytes = new Uint8Array(SECTOR_SIZE);
  const view = viewOf(bytes);
  view.setUint32(INODE.start, start, true);
  view.setInt32(INODE.length, length, true);
  view.setUint32(INODE.magic, INODE_MAGIC, true);
  volume.write(sector, bytes);
}

/** Whether the inode's data lies inside the volume. */
export function inRange(volume: DiskImage, inode: Inode): boolean {
  return inode.length >= 0 && inode.start + sectorsFor(inode.length) <= volume.sectorCount;
}

export function readData(volume: DiskImage, start: number, length: number): Uint8Array {
  return readSectors(volume, start, sectorsFor(length)).subarray(0, length);
}

export function isDirectorySize(length: number): boolean {
  return length > 0 && length % ENTRY_SIZE === 0 && length <= MOST_ROOT_ENTRIES * ENTRY_SIZE;
}

export function decodeEntries(directory: Uint8Array): DirectoryEntry[] {
  const view = viewOf(directory);
  return Array.from({ length: Math.floor(directory.length / ENTRY_SIZE) }, (_, slot) => {
    const offset = slot * ENTRY_SIZE;
    return {
      slot,
      inodeSector: view.getUint32(offset + ENTRY.inodeSector, true),
      name: decodeName(directory.subarray(offset + ENTRY.name, offset + ENTRY.inUse)),
      inUse: directory[offset + ENTRY.inUse] !== 0,
    };
  });
}
