import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { DiskError } from './disk-error';
import { FreeMap } from './free-map';
import { detectLayout } from './layout';
import { findPartitionTable } from './partitions';
import { DiskSlice, isZero, readSectors } from './sectors';
import { formatSize } from './sizes';
import { FREE_MAP_SECTOR, INODE_MAGIC, readInode } from './stock-format';

/** The part of a disk file that holds, or is meant to hold, the file system. */
export interface Volume {
  image: DiskSlice;
  /** The disk file's name, for messages. */
  name: string;
  partitioned: boolean;
}

const START_OVER = 'Restore it from a copy, or make a new disk.';

export function volumeOf(disk: DiskImage, name: string, fileSize: number): Volume {
  const table = findPartitionTable(disk);
  if (!table) return unpartitionedVolume(disk, name, fileSize);
  const end = Math.max(0, ...table.partitions.map(({ start, sectors }) => start + sectors));
  if (end > disk.sectorCount) {
    throw new DiskError(
      'truncated',
      `${name} is truncated: its partitions need ${end * SECTOR_SIZE} bytes and it has ${fileSize}. ${START_OVER}`,
    );
  }
  const partition = table.partitions.find(({ role }) => role === 'filesys');
  if (!partition) {
    const roles = table.partitions.map(({ role }) => role).join(' and ');
    throw new DiskError(
      'no-file-system',
      `${name} has no file system partition${roles && `, only ${roles}`}. Choose or make a disk such as filesys.dsk.`,
    );
  }
  if (partition.start === 0) throw notADisk(name, 'its file system covers its partition table');
  const image = new DiskSlice(disk, partition.start, partition.sectors);
  return { image, name, partitioned: true };
}

export function notADisk(name: string, reason: string): DiskError {
  return new DiskError(
    'not-a-disk',
    `${name} is not a Pintos disk: ${reason}. Choose another file, or make a new disk.`,
  );
}

export function isBlank(disk: DiskImage): boolean {
  for (let sector = 0; sector < disk.sectorCount; sector++) {
    if (!isZero(readSectors(disk, sector, 1))) return false;
  }
  return true;
}

function unpartitionedVolume(disk: DiskImage, name: string, fileSize: number): Volume {
  if (fileSize === 0) throw notADisk(name, 'it is empty');
  const layout = detectLayout(disk);
  const wholeSectors = fileSize % SECTOR_SIZE === 0;
  if (layout === 'stock' || layout === 'changed') {
    if (!wholeSectors || (layout === 'stock' && hasOversizedFreeMap(disk))) {
      throw new DiskError(
        'truncated',
        `${name} is truncated: its file system was made for more than its ${formatSize(fileSize)}. ${START_OVER}`,
      );
    }
  } else if (!wholeSectors) {
    throw notADisk(name, `its ${fileSize} bytes are not a whole number of sectors`);
  }
  return { image: new DiskSlice(disk, 0, disk.sectorCount), name, partitioned: false };
}

function hasOversizedFreeMap(disk: DiskImage): boolean {
  const { magic, length } = readInode(disk, FREE_MAP_SECTOR);
  return magic === INODE_MAGIC && length > FreeMap.sizeFor(disk.sectorCount);
}
