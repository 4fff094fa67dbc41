import type { DebugInfo, SourceFrame } from '../../debug-info/debug-info';
import { walkAssembly, type WalkMemory } from './assembly-walk';
import { interruptName } from './interrupt-frames';
import {
  hex,
  isKernelAddress,
  MAX_USER_STACK_BYTES,
  PAGE_SIZE,
  PHYS_BASE,
  Register,
  WORD,
} from './layout';
import type { Process } from './processes';
import type { RunningKernel } from './running-kernel';
import type { KernelThread } from './threads';
import { unwindBadCall, unwindFrame, type Caller, type FrameRegisters } from './unwind';

export interface CodeFrame extends FrameRegisters {
  kind: 'code';
  name: string;
  pc: number;
  /** `pc`, less one in a caller: a call that never returns can end its function. */
  lookupPc: number;
  module: DebugInfo | undefined;
  user: boolean;
  source: SourceFrame | undefined;
  /** Counts from the innermost of the calls that are inlined at `pc`. */
  inlineDepth: number;
  cfa: number | undefined;
  pageDirectory: number;
  thread: number;
}

export interface InterruptEntry {
  kind: 'interrupt';
  vector: number;
  name: string;
  /** Of its `struct intr_frame`; undefined while that is being built or taken apart. */
  address: number | undefined;
  fromUser: boolean;
}

/** Why the walk gave up. */
export interface StackNote {
  kind: 'note';
  message: string;
}

export type StackEntry = CodeFrame | InterruptEntry | StackNote;

/** No code called these: a stack ends with them. */
const FIRST_FUNCTIONS = {
  kernel: ['kernel_thread', 'main', 'pintos_init', 'start'],
  user: ['_start', '_pthread_start_stub'],
};

const PROCESS_ENDED = 'The rest is gone: the process has given up its memory';

/** One thread's calls, innermost first, through interrupts down to user code. */
export function readStack(
  kernel: RunningKernel,
  thread: KernelThread | undefined,
  limit: number,
): StackEntry[] {
  const { machine, threads } = kernel;
  const running = !thread || thread.address === threads.currentAddress();
  const address = thread?.address ?? threads.currentAddress();
  const pageDirectory = threads.pageDirectoryOf(address);
  const memory = kernel.memoryOf(pageDirectory);
  const top = running ? liveRegisters(kernel) : suspendedRegisters(kernel, thread, memory);
  if (typeof top === 'string') return [{ kind: 'note', message: top }];

  const entries: StackEntry[] = [];
  const owner = { pageDirectory, thread: address };
  let frame = top;
  let user = running && machine.registers.cpl !== 0;
  let inCall = false;
  while (entries.length < limit) {
    const pc = frame.registers[Register.eip] ?? 0;
    const lookupPc: number = inCall ? pc - 1 : pc;
    const ended: Process | undefined =
      user && !kernel.processes.of(pageDirectory) ? kernel.processes.startedBy(address) : undefined;
    const module = ended?.program?.info ?? kernel.moduleAt(lookupPc, pageDirectory);
    const caller: Caller | undefined =
      !inCall && isBadCall(kernel, frame, pageDirectory)
        ? unwindBadCall(frame, memory)
        : unwindFrame(frame, lookupPc, module, memory, kernel.interruptFrames);
    const { registers, savedAt } = frame;
    const common = { ...owner, registers, savedAt, pc, lookupPc, module, user, cfa: caller?.cfa };
    const sources = module?.framesAt(lookupPc) ?? [undefined];
    sources.forEach((source, inlineDepth) => {
      entries.push({ kind: 'code', ...common, name: source?.name ?? hex(pc), source, inlineDepth });
    });

    const outermost = sources.at(-1)?.name ?? '';
    if (FIRST_FUNCTIONS[user ? 'user' : 'kernel'].includes(outermost)) return entries;
    if (ended) return [...entries, { kind: 'note', message: PROCESS_ENDED }];
    if (caller?.interrupt) {
      const { interrupt } = caller;
      entries.push({ kind: 'interrupt', name: interruptName(interrupt.vector), ...interrupt });
      user = interrupt.fromUser;
    } else {
      const problem = findProblem(kernel, frame, caller, pageDirectory);
      // Without symbols, the end of a sound stack looks no different.
      if (problem) return module ? [...entries, { kind: 'note', message: problem }] : entries;
    }
    if (!caller) return entries;
    inCall = !caller.interrupt && !returnsToFunctionStart(kernel, outermost, caller);
    frame = caller;
  }
  return [...entries, { kind: 'note', message: `More than ${limit} frames; the rest is left out` }];
}

function liveRegisters({ machine }: RunningKernel): FrameRegisters {
  const registers = Array.from({ length: Register.eip }, (_, i) => machine.registers.general(i));
  return { registers: [...registers, machine.registers.linearEip], savedAt: [] };
}

/** A thread that is not running sits in `switch_threads`, just after the switch of stacks. */
function suspendedRegisters(
  kernel: RunningKernel,
  thread: KernelThread,
  memory: WalkMemory,
): FrameRegisters | string {
  const esp = kernel.threads.savedStack(thread.address) ?? 0;
  if (esp <= thread.address || esp > thread.address + PAGE_SIZE) {
    return `Its saved stack pointer, ${hex(esp)}, is outside its page: struct thread is overwritten`;
  }
  const registers: FrameRegisters['registers'] = [];
  registers[Register.esp] = esp;
  const start = kernel.functionAddress('switch_threads');
  const pc = start && walkAssembly(memory, registers, start)?.afterStackSwitch;
  if (!pc) return 'No stack: this kernel has no switch_threads that we can follow';
  registers[Register.eip] = pc;
  return { registers, savedAt: [] };
}

/** `thread_create` fakes frames that "return" to `switch_entry` and then to `kernel_thread`. */
function returnsToFunctionStart(kernel: RunningKernel, callee: string, caller: Caller): boolean {
  const pc = caller.registers[Register.eip] ?? 0;
  return callee.startsWith('switch_') && kernel.info.elf.symbols.containing(pc)?.address === pc;
}

function isBadCall(kernel: RunningKernel, frame: FrameRegisters, pageDirectory: number): boolean {
  const pc = frame.registers[Register.eip] ?? 0;
  if (kernel.moduleAt(pc, pageDirectory)) return false;
  const top = kernel.machine.memory.readU32(frame.registers[Register.esp] ?? 0, pageDirectory);
  return top !== undefined && kernel.moduleAt(top - 1, pageDirectory) !== undefined;
}

function findProblem(
  kernel: RunningKernel,
  frame: FrameRegisters,
  caller: Caller | undefined,
  pageDirectory: number,
): string | undefined {
  const pc = caller?.registers[Register.eip];
  if (!caller || pc === undefined) {
    const slot = caller ? caller.cfa - WORD : (frame.registers[Register.esp] ?? 0);
    const isAway = slot < PHYS_BASE && slot >= PHYS_BASE - MAX_USER_STACK_BYTES;
    return isAway && kernel.machine.memory.translate(slot, pageDirectory) === undefined
      ? `The rest cannot be read: the stack at ${hex(slot)} is swapped out, or was never mapped`
      : 'The stack is corrupt here: the caller cannot be read';
  }
  if (caller.cfa <= (frame.registers[Register.esp] ?? 0)) {
    return 'The stack is corrupt here: the saved frame pointer leads backwards';
  }
  const hasSymbols = isKernelAddress(pc) || kernel.processes.of(pageDirectory)?.program;
  const isCode = hasSymbols
    ? kernel.moduleAt(pc - 1, pageDirectory) !== undefined
    : kernel.machine.memory.translate(pc, pageDirectory) !== undefined;
  return isCode ? undefined : `The stack is corrupt here: the return address is ${hex(pc)}`;
}
