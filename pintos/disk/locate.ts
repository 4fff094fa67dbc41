import type { DiskImage } from '../../emulator/disk-image';
import { type PartitionTable, readPartitionTable } from './partitions';
import { DiskSlice, readSectors } from './sectors';

export function partitionTableOf(disk: DiskImage): PartitionTable | undefined {
  return disk.sectorCount > 0 ? readPartitionTable(readSectors(disk, 0, 1)) : undefined;
}

/** The file system partition, or the whole of an old disk, which has no partitions. */
export function locateFileSystem(disk: DiskImage): DiskSlice | undefined {
  const table = partitionTableOf(disk);
  if (!table) return new DiskSlice(disk, 0, disk.sectorCount);
  const partition = table.partitions.find(({ role }) => role === 'filesys');
  return partition && partition.start + partition.sectors <= disk.sectorCount
    ? new DiskSlice(disk, partition.start, partition.sectors)
    : undefined;
}
