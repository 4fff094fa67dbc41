// Lays out new disks byte for byte as the course's scripts do.
import { SECTOR_SIZE } from '../../emulator/disk-image';
import { PARTITION_TYPES, type Partition, type PartitionRole } from '../disk/partitions';
import { sectorsFor, viewOf } from '../disk/sectors';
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

type Geometry = NonNullable<DiskLayout['geometry']>;

export const MAX_COMMAND_LINE_BYTES = 128;
export const PARTITION_ROLES = Object.keys(PARTITION_TYPES) as PartitionRole[];

const DEFAULT_GEOMETRY: Geometry = { heads: 16, sectorsPerTrack: 63 };
const LOADER_SIZE = 314;
const TABLE_OFFSET = 446;
const ENTRY_SIZE = 16;
const BOOTABLE = 0x80;
const SIGNATURE = [0x55, 0xaa];
/** `int $0x18` tells the BIOS that the disk does not boot. */
const NO_LOADER = [0xcd, 0x18];
const LAST_CYLINDER = 1023;
const CHS_OUT_OF_RANGE = [0xfe, 0xff, 0xff];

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
    partitions.forEach((partition, index) => {
      disk.set(partitionEntry(partition, geometry), TABLE_OFFSET + index * ENTRY_SIZE);
    });
    disk.set(SIGNATURE, SECTOR_SIZE - SIGNATURE.length);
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

function partitionEntry({ role, start, sectors }: Partition, geometry: Geometry): Uint8Array {
  const entry = new Uint8Array(ENTRY_SIZE);
  const [first, last] = [chsOf(start, geometry), chsOf(start + sectors - 1, geometry)];
  entry.set([role === 'kernel' ? BOOTABLE : 0, ...first, PARTITION_TYPES[role], ...last]);
  viewOf(entry).setUint32(8, start, true);
  viewOf(entry).setUint32(12, sectors, true);
  return entry;
}

function chsOf(sector: number, geometry: Geometry): number[] {
  const cylinder = Math.floor(sector / cylinderSectors(geometry));
  if (cylinder > LAST_CYLINDER) return CHS_OUT_OF_RANGE;
  const head = Math.floor(sector / geometry.sectorsPerTrack) % geometry.heads;
  const inTrack = (sector % geometry.sectorsPerTrack) + 1;
  return [head, inTrack | ((cylinder >> 2) & 0xc0), cylinder & 0xff];
}

function cylinderSectors({ heads, sectorsPerTrack }: Geometry): number {
  return heads * sectorsPerTrack;
}
