import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { readSectors, viewOf } from './sectors';

export type PartitionRole = 'kernel' | 'filesys' | 'scratch' | 'swap';

const PARTITION_TYPES: Record<PartitionRole, number> = {
  kernel: 0x20,
  filesys: 0x21,
  scratch: 0x22,
  swap: 0x23,
};

export const PARTITION_ROLES = Object.keys(PARTITION_TYPES) as PartitionRole[];

export const PARTITION_LABELS: Record<PartitionRole, string> = {
  kernel: 'Kernel',
  filesys: 'File system',
  scratch: 'Scratch',
  swap: 'Swap',
};

export interface Partition {
  role: PartitionRole;
  start: number;
  sectors: number;
}

export interface Geometry {
  heads: number;
  sectorsPerTrack: number;
}

export interface PartitionTable {
  partitions: Partition[];
  /** One for each entry that was left out. */
  warnings: string[];
}

const TABLE_OFFSET = 446;
const ENTRY_SIZE = 16;
const ENTRY_COUNT = 4;
const ENTRY = { status: 0, type: 4, start: 8, sectors: 12 };
const BOOTABLE = 0x80;
const SIGNATURE_OFFSET = 510;
const SIGNATURE = 0xaa55;
const LAST_CYLINDER = 1023;
const CHS_OUT_OF_RANGE = [0xfe, 0xff, 0xff];

export function findPartitionTable(disk: DiskImage): PartitionTable | undefined {
  return disk.sectorCount > 0 ? readPartitionTable(readSectors(disk, 0, 1)) : undefined;
}

/** Reads a master boot record, or gives undefined if the sector is none. */
export function readPartitionTable(firstSector: Uint8Array): PartitionTable | undefined {
  const view = viewOf(firstSector);
  if (view.byteLength < SECTOR_SIZE || view.getUint16(SIGNATURE_OFFSET, true) !== SIGNATURE) {
    return undefined;
  }
  const table: PartitionTable = { partitions: [], warnings: [] };
  for (let index = 0; index < ENTRY_COUNT; index++) {
    const offset = TABLE_OFFSET + index * ENTRY_SIZE;
    if (view.getUint32(offset, true) === 0) continue;
    const status = view.getUint8(offset + ENTRY.status);
    const type = view.getUint8(offset + ENTRY.type);
    const role = PARTITION_ROLES.find((candidate) => PARTITION_TYPES[candidate] === type);
    if (status !== 0 && status !== BOOTABLE) {
      table.warnings.push(`invalid partition entry ${index}`);
    } else if (!role) {
      table.warnings.push(`non-Pintos partition type 0x${type.toString(16).padStart(2, '0')}`);
    } else if (table.partitions.some((partition) => partition.role === role)) {
      table.warnings.push(`duplicate ${role} partition`);
    } else {
      const start = view.getUint32(offset + ENTRY.start, true);
      table.partitions.push({ role, start, sectors: view.getUint32(offset + ENTRY.sectors, true) });
    }
  }
  return table;
}

/** Makes a sector a master boot record, and leaves its code alone. */
export function writePartitionTable(
  firstSector: Uint8Array,
  partitions: Partition[],
  geometry: Geometry,
): void {
  partitions.forEach((partition, index) => {
    firstSector.set(partitionEntry(partition, geometry), TABLE_OFFSET + index * ENTRY_SIZE);
  });
  viewOf(firstSector).setUint16(SIGNATURE_OFFSET, SIGNATURE, true);
}

function partitionEntry({ role, start, sectors }: Partition, geometry: Geometry): Uint8Array {
  const entry = new Uint8Array(ENTRY_SIZE);
  const [first, last] = [chsOf(start, geometry), chsOf(start + sectors - 1, geometry)];
  entry.set([role === 'kernel' ? BOOTABLE : 0, ...first, PARTITION_TYPES[role], ...last]);
  viewOf(entry).setUint32(ENTRY.start, start, true);
  viewOf(entry).setUint32(ENTRY.sectors, sectors, true);
  return entry;
}

function chsOf(sector: number, geometry: Geometry): number[] {
  const cylinder = Math.floor(sector / cylinderSectors(geometry));
  if (cylinder > LAST_CYLINDER) return CHS_OUT_OF_RANGE;
  const head = Math.floor(sector / geometry.sectorsPerTrack) % geometry.heads;
  const inTrack = (sector % geometry.sectorsPerTrack) + 1;
  return [head, inTrack | ((cylinder >> 2) & 0xc0), cylinder & 0xff];
}

export function cylinderSectors({ heads, sectorsPerTrack }: Geometry): number {
  return heads * sectorsPerTrack;
}
