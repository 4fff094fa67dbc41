import { readFileSync } from 'node:fs';
import type { BootPlan, KeptDisk } from '../boot/boot-plan';
import { hostError } from '../disk/disk-error';
import { UsageError } from '../user-error';
import { runInWorkers } from '../worker-pool';
import { type OutcomeGroup, OutcomeGroups } from './outcome-groups';
import type { SeedJob, SeedResult } from './seed-run';

export const DEFAULT_SEEDS = 100;
export const MAX_SEEDS = 100_000;
const SEED_LIMIT = 2 ** 32;

export interface ExploreOptions {
  seeds: number;
  input?: string;
  workers?: number;
  /** Ends the search early, with the runs that are done. */
  signal?: AbortSignal;
  onProgress?(done: number, groups: OutcomeGroups): void;
}

/** Runs a plan with many seeds, from its own seed or 1 upwards. No host file is written. */
export async function explore(plan: BootPlan, options: ExploreOptions): Promise<OutcomeGroup[]> {
  const { seeds, input, signal, workers } = options;
  if (!Number.isInteger(seeds) || seeds < 1 || seeds > MAX_SEEDS) {
    throw new UsageError(`The number of seeds must be a whole number from 1 to ${MAX_SEEDS}.`);
  }
  const copy = { ...plan, disks: plan.disks.map(inMemory), gets: [], makeDisk: undefined };
  const jobs = Array.from({ length: seeds }, (_, index): SeedJob => {
    return { plan: copy, seed: ((plan.seed ?? 1) + index) % SEED_LIMIT, input };
  });
  const groups = new OutcomeGroups();
  let done = 0;
  await runInWorkers<SeedJob, SeedResult>('explore', jobs, {
    signal,
    workers,
    onResult(result) {
      groups.add(result);
      options.onProgress?.(++done, groups);
    },
  });
  return groups.list();
}

/** Sending a job to a worker copies its bytes, so every run starts from the same disk. */
function inMemory(disk: KeptDisk): KeptDisk {
  if (!('file' in disk.source)) return disk;
  try {
    return { ...disk, source: { bytes: readFileSync(disk.source.file) } };
  } catch (error) {
    throw hostError(error, disk.source.file, 'read');
  }
}
