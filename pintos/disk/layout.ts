// From project 4 on every student has an inode of their own, under the same magic number. Taking
// such a disk for a stock one would destroy it, so anything unusual counts as changed.
import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { FreeMap } from './free-map';
import { isZero, readSectors, sectorsFor } from './sectors';
import {
  ENTRY_SIZE,
  FIRST_DATA_SECTOR,
  FREE_MAP_SECTOR,
  INODE,
  type Inode,
  INODE_MAGIC,
  inRange,
  readInode,
  ROOT_DIR_SECTOR,
  ROOT_ENTRIES,
} from './stock-format';
import { surveyVolume } from './survey';

export type Layout = 'stock' | 'unformatted' | 'changed' | 'unknown';

/** Judges by the image alone. A damaged stock file system is still `stock`. */
export function detectLayout(volume: DiskImage): Layout {
  if (volume.sectorCount < FIRST_DATA_SECTOR) return 'unknown';
  if (isZero(readSectors(volume, 0, FIRST_DATA_SECTOR))) return 'unformatted';
  const places = [FREE_MAP_SECTOR, ROOT_DIR_SECTOR].map((sector) => magicOffset(volume, sector));
  if (places.every((place) => place === undefined)) return 'unknown';
  if (places.some((place) => place !== undefined && place !== INODE.magic)) return 'changed';
  return hasStockShape(volume) && usesNoSpareBytes(volume) ? 'stock' : 'changed';
}

/** Where in the sector the inode magic lies. */
export function magicOffset(volume: DiskImage, sector: number): number | undefined {
  const bytes = Buffer.from(readSectors(volume, sector, 1));
  if (bytes.readUInt32LE(INODE.magic) === INODE_MAGIC) return INODE.magic;
  for (let offset = 0; offset <= SECTOR_SIZE - Uint32Array.BYTES_PER_ELEMENT; offset++) {
    if (bytes.readUInt32LE(offset) === INODE_MAGIC) return offset;
  }
  return undefined;
}

/** Formatting puts the free map's data first and the root directory right after it. */
function hasStockShape(volume: DiskImage): boolean {
  const map = readInode(volume, FREE_MAP_SECTOR);
  const root = readInode(volume, ROOT_DIR_SECTOR);
  // No kernel writes an inode that points off the disk, so that is damage and says nothing.
  const isSound = (inode: Inode): boolean => inode.magic === INODE_MAGIC && inRange(volume, inode);
  const mapSize = isSound(map) ? map.length : FreeMap.sizeFor(volume.sectorCount);
  const mapIsStock = map.start === FIRST_DATA_SECTOR && map.length > 0;
  const rootIsStock =
    root.start === FIRST_DATA_SECTOR + sectorsFor(mapSize) &&
    root.length === ROOT_ENTRIES * ENTRY_SIZE;
  return (
    (mapIsStock || rootIsStock) && (mapIsStock || !isSound(map)) && (rootIsStock || !isSound(root))
  );
}

function usesNoSpareBytes(volume: DiskImage): boolean {
  return surveyVolume(volume)
    .extents.filter((extent) => extent.part === 'inode')
    .map((extent) => readInode(volume, extent.start))
    .every((inode) => inode.plain || inode.magic !== INODE_MAGIC);
}
