import { SECTOR_SIZE } from '../../emulator/disk-image';
import { viewOf } from './sectors';

export type PartitionRole = 'kernel' | 'filesys' | 'scratch' | 'swap';

export const PARTITION_TYPES: Record<PartitionRole, number> = {
  kernel: 0x20,
  filesys: 0x21,
  scratch: 0x22,
  swap: 0x23,
};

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
const ROLES = Object.keys(PARTITION_TYPES) as PartitionRole[];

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
    const role = ROLES.find((candidate) => PARTITION_TYPES[candidate] === type);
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
