// The flags that pintos and pintos-mkdisk share.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PARTITION_ROLES, type PartitionRole } from '../disk/partitions';
import { UsageError } from '../user-error';
import type { DiskLayout, PartitionSource } from './boot-plan';
import type { FlagTable } from './flags';
import { twoSourcesFor } from './modern-disks';

export type PartitionChoices = DiskLayout & Partial<Record<PartitionRole, PartitionSource>>;

export const SIZE_IN_MEGABYTES = /^(\d+\.?\d*|\.\d+)$/;

const ZIP_GEOMETRY = '64,32';
const MAX_HEADS = 255;
const MAX_SECTORS_PER_TRACK = 63;

export function partitionFlags(choices: PartitionChoices, cwd: string): FlagTable {
  const flags: FlagTable = {
    'geometry=s': (value) => (choices.geometry = parseGeometry(value)),
    'align=s': (value) => (choices.align = oneOf('--align', value, ['bochs', 'full', 'none'])),
  };
  for (const role of PARTITION_ROLES) {
    const choose = (source: PartitionSource): void => {
      if (choices[role]) throw twoSourcesFor(role);
      choices[role] = source;
    };
    flags[`${role}=s`] = (file) => choose({ file: resolve(cwd, file) });
    flags[`${role}-from=s`] = (disk) => choose({ fromDisk: resolve(cwd, disk) });
    if (role !== 'kernel') flags[`${role}-size=s`] = (size) => choose(parseSize(size));
  }
  return flags;
}

export function parseSize(text: string): { megabytes: number } {
  if (!SIZE_IN_MEGABYTES.test(text)) {
    throw new UsageError(`${text}: not a valid size in MB; write a number such as 2 or 0.5.`);
  }
  return { megabytes: Number(text) };
}

export function oneOf<const T extends string>(flag: string, value: string, allowed: T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw new UsageError(`Option ${flag} takes one of ${allowed.join(', ')}, not “${value}”.`);
}

/** The scripts' look-up: the current folder, then its build/. */
export function findFile(name: string, cwd: string): string | undefined {
  return [join(cwd, name), join(cwd, 'build', name)].find((path) => existsSync(path));
}

function parseGeometry(text: string): DiskLayout['geometry'] {
  const match = /^(\d+)[,\s]+(\d+)$/.exec(text === 'zip' ? ZIP_GEOMETRY : text);
  const [heads, sectorsPerTrack] = [Number(match?.[1]), Number(match?.[2])];
  const fits = heads <= MAX_HEADS && sectorsPerTrack <= MAX_SECTORS_PER_TRACK;
  if (fits && heads > 0 && sectorsPerTrack > 0) return { heads, sectorsPerTrack };
  throw new UsageError(
    `Option --geometry takes zip or H,S with up to ${MAX_HEADS} heads and ${MAX_SECTORS_PER_TRACK} sectors, not “${text}”.`,
  );
}
