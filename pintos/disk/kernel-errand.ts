// Boots a student's kernel out of sight, on a copy of their file system, to do one thing with it.
import { runBatch } from '../boot/batch-run';
import type { Boot } from '../boot/boot';
import { planFor } from '../boot/boot-plan';
import type { Outcome } from '../boot/ending';
import { modernDisks } from '../boot/modern-disks';
import { oldDisks } from '../boot/old-disks';
import { MEGABYTE } from '../boot/partition-source';
import type { KernelBuild } from '../tree/kernel-build';
import { DiskError } from './disk-error';
import { readSectors } from './sectors';
import type { ArchivedFile } from './ustar';

export interface Errand {
  /** Completes "could not …". */
  task: string;
  /** Kernel options and actions. */
  actions?: string[];
  puts?: ArchivedFile[];
  gets?: string[];
}

export interface ErrandResult {
  /** The console's bytes as Latin-1 text. */
  output: string;
  /** The file system as the kernel left it. */
  volume: Uint8Array;
  fetched: Uint8Array[];
}

/** Kernels with virtual memory may refuse to start without swap. */
const SWAP_MEGABYTES = 4;
/** Far more than a slow buffer cache needs, and still an end to a kernel that loops. */
const STEPS = { toBoot: 300e6, perDiskByte: 200 };
const PANIC = /Kernel PANIC at (?:\.\.\/)*(.*)/;

export async function runErrand(
  build: KernelBuild,
  volume: Uint8Array,
  { task, actions = [], puts = [], gets = [] }: Errand,
): Promise<ErrandResult> {
  const [family, getAction] = build.family === 'old' ? [oldDisks, 'get'] : [modernDisks, 'append'];
  const plan = planFor(build, {
    filesys: { bytes: volume },
    scratch: gets.length > 0 ? { megabytes: volume.length / MEGABYTE + 1 } : undefined,
    swap: { megabytes: SWAP_MEGABYTES },
    puts: puts.map(({ name, bytes }) => ({ source: { bytes }, as: name })),
    kernelArgs: ['-q', ...actions, ...gets.flatMap((name) => [getAction, name])],
  });
  const result: ErrandResult = { output: '', volume, fetched: [] };
  const collect = (boot: Boot): void => {
    result.volume = contentsOf(boot, 'filesys');
    result.fetched = family.readGets(contentsOf(boot, 'scratch'), gets.length).files;
  };
  const outcome = await runBatch(plan, {
    maxSteps: STEPS.toBoot + STEPS.perDiskByte * volume.length,
    attach: (boot) => ({ finish: () => collect(boot) }),
  });
  result.output = outcome.output;
  const failure = failureOf(outcome) ?? missingFile(result, gets);
  if (!failure) return result;
  throw new DiskError(
    'kernel-failed',
    `The kernel in ${build.folder} could not ${task}: ${failure}. The disk is unchanged. ` +
      (puts.length > 0 ? 'Check that it has room, or debug' : 'Debug') +
      ` it with the "disk" attribute in launch.json.`,
  );
}

function contentsOf(boot: Boot, role: 'filesys' | 'scratch'): Uint8Array {
  const partition = boot.partition(role);
  return partition ? readSectors(partition, 0, partition.sectorCount) : new Uint8Array();
}

function failureOf({ ending, output }: Outcome): string | undefined {
  const panic = PANIC.exec(Buffer.from(output, 'latin1').toString())?.[1];
  if (panic) return `it panicked at ${panic.replace(/\p{Cc}|\.\s*$/gu, '').slice(0, 200)}`;
  switch (ending.kind) {
    case 'power-off':
      return undefined;
    case 'unsupported':
    case 'boot-failure':
      return ending.message.replace(/\.$/, '');
    case 'triple-fault':
    case 'reset':
      return 'it crashed the machine';
    default:
      return 'it never powered off';
  }
}

function missingFile({ fetched }: ErrandResult, gets: string[]): string | undefined {
  return fetched.length < gets.length ? 'it wrote no copy to the scratch disk' : undefined;
}
