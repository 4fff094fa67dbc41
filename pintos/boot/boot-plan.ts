import { join } from 'node:path';
import { MAX_MEMORY_BYTES } from '../../emulator/machine';
import type { Geometry } from '../disk/partitions';
import type { BootFamily, KernelBuild } from '../tree/kernel-build';
import { UserError } from '../user-error';

export const DEFAULT_MEMORY_MB = 4;
const MAX_MEMORY_MB = MAX_MEMORY_BYTES >> 20;
const MIN_CLOCK_HZ = 1e6;
const MAX_CLOCK_HZ = 2e9;

export type Content = { file: string } | { bytes: Uint8Array };
/** What a temporary partition starts as: a copy of something, or zeros. */
export type PartitionSource = Content | { megabytes: number } | { fromDisk: string };

export const DATA_ROLES = ['filesys', 'scratch', 'swap'] as const;
export type DataRole = (typeof DATA_ROLES)[number];

/** A disk that the guest writes in place. */
export interface KeptDisk {
  source: Content;
  /** Old kernels need this to find the disk; modern ones read its partition table. */
  role?: DataRole;
}

export interface DiskLayout {
  align?: 'bochs' | 'full' | 'none';
  geometry?: Geometry;
}

/** Everything that decides a run, as plain data that can be sent to a worker. */
export interface BootPlan extends DiskLayout {
  family: BootFamily;
  /** kernel.bin or os.dsk. Absent when one of `disks` has a kernel partition. */
  kernel?: PartitionSource;
  loader?: string;
  /** The path of kernel.o. */
  symbols?: string;
  filesys?: PartitionSource;
  scratch?: PartitionSource;
  swap?: PartitionSource;
  disks: KeptDisk[];
  puts: { source: Content; as: string }[];
  gets: { name: string; to: string }[];
  /** As written after `--`. The actions that move `puts` and `gets` are added at boot. */
  kernelArgs: string[];
  memoryMb: number;
  seed?: number;
  clockHz?: number;
  translate?: boolean;
  timeoutSeconds?: number;
  killOnFailure?: boolean;
  /** Keeps the boot disk as this new file. */
  makeDisk?: string;
}

export function planFor(build: KernelBuild, settings: Partial<BootPlan> = {}): BootPlan {
  const { family, folder, symbols } = build;
  return {
    family,
    symbols,
    kernel: { file: join(folder, family === 'old' ? 'os.dsk' : 'kernel.bin') },
    loader: family === 'old' ? undefined : join(folder, 'loader.bin'),
    ...settings,
    disks: settings.disks ?? [],
    puts: settings.puts ?? [],
    gets: settings.gets ?? [],
    kernelArgs: settings.kernelArgs ?? [],
    memoryMb: settings.memoryMb ?? DEFAULT_MEMORY_MB,
  };
}

export function checkLimits({ memoryMb, clockHz = MIN_CLOCK_HZ }: BootPlan): void {
  if (!Number.isInteger(memoryMb) || memoryMb < 1 || memoryMb > MAX_MEMORY_MB) {
    throw new UserError(`RAM must be 1 to ${MAX_MEMORY_MB} whole megabytes, not ${memoryMb}.`);
  }
  if (!Number.isInteger(clockHz) || clockHz < MIN_CLOCK_HZ || clockHz > MAX_CLOCK_HZ) {
    throw new UserError(`The clock rate must be 1M to 2000M instructions a second.`);
  }
}

/** Whether a checker, and not a person, will read the result. */
export function isTestRun(plan: BootPlan): boolean {
  return plan.timeoutSeconds !== undefined || plan.killOnFailure === true;
}
