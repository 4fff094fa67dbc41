import { dirname, join } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import type { Boot } from '../boot/boot';
import { loadDebugInfo } from '../kernel/load-debug-info';
import { programsFor } from '../kernel/programs';
import { RunningKernel } from '../kernel/running-kernel';
import { SourcePaths } from '../kernel/source-paths';
import { CallTracker } from '../syscalls/call-tracker';
import { readSyscallTable } from '../syscalls/read-table';
import { UserError } from '../user-error';

export interface ObservedKernel {
  kernel: RunningKernel;
  calls: CallTracker;
  paths: SourcePaths;
}

/** The model of a kernel that runs without a debugger. Call it before the first step. */
export function observeKernel({ machine, plan }: Boot): ObservedKernel {
  if (!plan.symbols) {
    throw new UserError('Traces and diagnoses need kernel.o, so run this in the build folder.');
  }
  const build = dirname(plan.symbols);
  const root = join(build, '..', '..');
  const info = load(plan.symbols);
  const kernel = new RunningKernel(machine, info, { programs: programsFor(plan, root) });
  const calls = new CallTracker(machine, kernel, readSyscallTable(root, info));
  return { kernel, calls, paths: new SourcePaths([build, root]) };
}

function load(path: string): DebugInfo {
  try {
    const info = loadDebugInfo(path);
    // Observers read these in mid-run, which is too late for a refusal.
    info.struct('thread');
    info.struct('intr_frame');
    return info;
  } catch (error) {
    throw error instanceof DebugInfoError ? new UserError(error.message) : error;
  }
}
