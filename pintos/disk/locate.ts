import type { DiskImage } from '../../emulator/disk-image';
import { findPartitionTable } from './partitions';
import { DiskSlice } from './sectors';

/** The file system partition, or the whole of an old disk, which has no partitions. */
export function locateFileSystem(disk: DiskImage): DiskSlice | undefined {
  const table = findPartitionTable(disk);
  if (!table) return new DiskSlice(disk, 0, disk.sectorCount);
  const partition = table.partitions.find(({ role }) => role === 'filesys');
  return partition && partition.start + partition.sectors <= disk.sectorCount
    ? new DiskSlice(disk, partition.start, partition.sectors)
    : undefined;
}
