import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SyscallTable } from '../syscalls/syscall-table';
import { CLOCK_HZ, FILES } from './fixture';
import type { Probe } from './probe';
import { PROBE_FOLDER, PROBE_NAME, probeProgram } from './script';

/** The folder that the probe's debug information names; see probe/Makefile. */
const RECORDED_FOLDER = '/pintos-lab/probe';

/** What it takes to go through a rule's calls again in the debugger. */
export interface Replay {
  program: Uint8Array;
  input: string;
  /** Which call to stop in, counted from 1. Absent if the kernel never got to one. */
  stopAtSyscall?: number;
}

/** A launch configuration's attributes. */
export interface ReplayLaunch {
  program: string;
  put: string[];
  kernelArgs: string[];
  input: string;
  clockHz: number;
  sourceMap: Record<string, string>;
  stopAtSyscall?: number;
}

/** Stops in the last use of the call under test, even where a later call showed the fault. */
export function replayOf(probe: Probe | undefined, call: string, table: SyscallTable): Replay {
  if (!probe) return { program: probeProgram().bytes, input: '' };
  const exit = table.byName('exit');
  if (exit) probe.script.addCall(exit.number, [0]);
  const position = probe.calls.map(({ name }) => name).lastIndexOf(call) + 1 || probe.calls.length;
  return {
    program: probe.script.toProgram(),
    input: probe.typed,
    stopAtSyscall: position || undefined,
  };
}

/** Writes the replay's files into `folder`. */
export function prepareReplay(
  { program, input, stopAtSyscall }: Replay,
  folder: string,
): ReplayLaunch {
  const write = (name: string, content: Uint8Array | string): string => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  mkdirSync(folder, { recursive: true });
  return {
    program: write(PROBE_NAME, program),
    put: Object.entries(FILES).map(([name, text]) => write(name, text)),
    kernelArgs: [],
    input,
    clockHz: CLOCK_HZ,
    sourceMap: { [RECORDED_FOLDER]: PROBE_FOLDER },
    stopAtSyscall,
  };
}
