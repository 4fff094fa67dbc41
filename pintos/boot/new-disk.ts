// Lays out new disks byte for byte as the course's scripts do.
import { SECTOR_SIZE } from '../../emulator/disk-image';
import {
  cylinderSectors,
  type Geometry,
  type Partition,
  PARTITION_ROLES,
  type PartitionRole,
  writePartitionTable,
} from '../disk/partitions';
import { sectorsFor } from '../disk/sectors';
import { UserError } from '../user-error';
import type { DiskLayout } from './boot-plan';
import { checkDiskSize, readContent } from './partition-source';

export interface DiskRecipe extends DiskLayout {
  /** Each partition's bytes, or for an empty one their number. */
  partitions: Partial<Record<PartitionRole, Uint8Array | number>>;
  /** One partition alone, with no master boot record. */
  raw?: boolean;
  loader?: string;
  kernelArgs?: string[];
}

const MAX_COMMAND_LINE_BYTES = 128;

const DEFAULT_GEOMETRY: Geometry = { heads: 16, sectorsPerTrack: 63 };
const LOADER_SIZE = 314;
/** `int $0x18` tells the BIOS that the disk does not boot. */
const NO_LOADER = [0xcd, 0x18];

export function assembleDisk(recipe: DiskRecipe): Uint8Array {
  const { align = 'bochs', geometry = DEFAULT_GEOMETRY } = recipe;
  const toCylinder = (sectors: number): number =>
    Math.ceil(sectors / cylinderSectors(geometry)) * cylinderSectors(geometry);
  const partitions: Partition[] = [];
  let end = recipe.raw ? 0 : align === 'full' ? geometry.sectorsPerTrack : 1;
  for (const role of PARTITION_ROLES) {
    const content = recipe.partitions[role];
    if (content === undefined) continue;
    const start = end;
    end += sectorsFor(typeof content === 'number' ? content : content.length);
    if (align === 'full') end = toCylinder(end);
    partitions.push({ role, start, sectors: end - start });
  }
  const disk = allocateDisk(align === 'bochs' ? toCylinder(end) : end);
  for (const { role, start } of partitions) {
    const content = recipe.partitions[role];
    if (typeof content === 'object') disk.set(content, start * SECTOR_SIZE);
  }
  if (!recipe.raw) {
    disk.set(recipe.loader ? readLoader(recipe.loader) : NO_LOADER);
    disk.set(encodeCommandLine(recipe.kernelArgs ?? []), LOADER_SIZE);
    writePartitionTable(disk, partitions, geometry);
  }
  return disk;
}

/** A disk for an old kernel. Its script counts two cylinders as a megabyte. */
export function unpartitionedDisk(megabytes: number): Uint8Array {
  return allocateDisk(Math.ceil(megabytes * 2) * cylinderSectors(DEFAULT_GEOMETRY));
}

/** The number of arguments, then each with a closing zero. */
export function encodeCommandLine(args: string[]): Uint8Array {
  const text = Buffer.from(args.map((arg) => `${arg}\0`).join(''));
  if (text.length > MAX_COMMAND_LINE_BYTES) {
    throw new UserError(
      `The kernel’s command line exceeds ${MAX_COMMAND_LINE_BYTES} bytes (it needs ${text.length}), so use fewer or shorter arguments: ${args.join(' ').slice(0, 300)}`,
    );
  }
  const encoded = Buffer.alloc(4 + MAX_COMMAND_LINE_BYTES);
  text.copy(encoded, encoded.writeUInt32LE(args.length));
  return encoded;
}

function allocateDisk(sectors: number): Uint8Array {
  checkDiskSize(sectors * SECTOR_SIZE, 'The new disk');
  return new Uint8Array(sectors * SECTOR_SIZE);
}

function readLoader(file: string): Uint8Array {
  const loader = readContent({ file });
  if (loader.length !== LOADER_SIZE && loader.length !== SECTOR_SIZE) {
    throw new UserError(
      `${file}: must be exactly ${LOADER_SIZE} or ${SECTOR_SIZE} bytes long, but has ${loader.length}; check how loader.bin is linked.`,
    );
  }
  return loader.subarray(0, LOADER_SIZE);
}
