import { readFileSync, statSync } from 'node:fs';
import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { hostError } from '../disk/disk-error';
import { FileDisk, MAX_DISK_BYTES } from '../disk/file-disk';
import { findPartitionTable, type PartitionRole, type PartitionTable } from '../disk/partitions';
import { readSectors, sectorsFor } from '../disk/sectors';
import { UserError } from '../user-error';
import type { BootPlan, Content, PartitionSource } from './boot-plan';

export const MEGABYTE = 1 << 20;

export function readContent(content: Content): Uint8Array {
  if ('bytes' in content) return content.bytes;
  try {
    checkDiskSize(statSync(content.file).size, content.file);
    return readFileSync(content.file);
  } catch (error) {
    throw hostError(error, content.file, 'read');
  }
}

/** The files to put. If no disk could hold them together, none is read. */
export function readPuts({ puts }: BootPlan): { name: string; bytes: Uint8Array }[] {
  const total = puts.reduce((sum, { source }) => sum + sizeOf(source), 0);
  checkDiskSize(total, 'The scratch disk for the files to put');
  return puts.map(({ source, as }) => ({ name: as, bytes: readContent(source) }));
}

function sizeOf(content: Content): number {
  if ('bytes' in content) return content.bytes.length;
  try {
    const { size } = statSync(content.file);
    checkDiskSize(size, content.file);
    return size;
  } catch (error) {
    throw hostError(error, content.file, 'read');
  }
}

/** An empty partition is given as its length in bytes, so that nobody has to copy its zeros. */
export function readPartitionSource(
  source: PartitionSource,
  role: PartitionRole,
): Uint8Array | number {
  if ('megabytes' in source) return Math.ceil(source.megabytes * MEGABYTE);
  if ('fromDisk' in source) return copyPartition(source.fromDisk, role);
  const bytes = readContent(source);
  if (bytes.length === 0) {
    throw new UserError(`${nameOf(source)} is empty, so build or make it again.`);
  }
  return bytes;
}

export function checkDiskSize(bytes: number, what: string): void {
  if (bytes > MAX_DISK_BYTES) {
    throw new UserError(`${what} is over the limit of 1 GB, so use a smaller one.`);
  }
}

export function nameOf(content: Content): string {
  return 'file' in content ? content.file : 'The temporary disk';
}

/** Refuses a disk that a modern kernel cannot use. */
export function partitionTableOf(disk: DiskImage, name: string): PartitionTable {
  const table = findPartitionTable(disk);
  if (!table) {
    throw new UserError(
      `${name}: not a partitioned disk; make one with pintos-mkdisk DISK --filesys-size=2.`,
    );
  }
  for (const { role, start, sectors } of table.partitions) {
    if (start + sectors <= disk.sectorCount) continue;
    throw new UserError(
      `${name} ends before its ${role} partition does, at byte ${disk.sectorCount * SECTOR_SIZE}, so copy it again or make a new one.`,
    );
  }
  return table;
}

export function withDiskFile<T>(file: string, use: (disk: DiskImage) => T): T {
  const disk = FileDisk.openReadOnly(file);
  try {
    return use(disk);
  } finally {
    disk.close();
  }
}

export function isPartitioned(file: string): boolean {
  return withDiskFile(file, findPartitionTable) !== undefined;
}

function copyPartition(file: string, role: PartitionRole): Uint8Array {
  return withDiskFile(file, (disk) => {
    const partition = partitionTableOf(disk, file).partitions.find((p) => p.role === role);
    if (!partition) throw new UserError(`${file}: does not contain ${role} partition`);
    return readSectors(disk, partition.start, partition.sectors);
  });
}

/** Adds zeros up to `length`, and then to the end of a sector. */
export function padTo(bytes: Uint8Array, length: number): Uint8Array {
  checkDiskSize(length, 'The new disk');
  const padded = new Uint8Array(sectorsFor(Math.max(bytes.length, length)) * SECTOR_SIZE);
  padded.set(bytes);
  return padded;
}
