import { bare, offsetOf, sizeOf, type CType } from '../../debug-info/c-type';
import { hex, isKernelAddress, PAGE_SIZE } from './layout';
import type { RunningKernel } from './running-kernel';
import type { CodeFrame } from './stack';
import type { KernelThread } from './threads';

export interface Wait {
  kind: 'lock' | 'semaphore' | 'condition' | 'sleep' | 'input' | 'other';
  /** Of the lock, semaphore or condition. */
  address?: number;
  /** Its name, if it is a global or part of one. */
  name?: string;
  holder?: KernelThread;
  /** The function that chose to wait. */
  caller?: string;
  text: string;
}

const FRAMES_NEEDED = 12;
const MAX_MEMBER_DEPTH = 4;
const SCHEDULER = /^(switch_|schedule$|thread_block$)/;
/** The outer primitives are built on semaphores, and `cond_wait` also takes its lock again. */
const PRIMITIVES = [
  ['lock_acquire', 'lock', 'lock'],
  ['cond_wait', 'condition', 'condition'],
  ['sema_down', 'semaphore', 'semaphore'],
] as const;

/** What a blocked thread waits for, as its stack tells. */
export function waitOf(kernel: RunningKernel, thread: KernelThread): Wait | undefined {
  if (thread.status !== 'blocked') return undefined;
  const stack = kernel.stack(thread, FRAMES_NEEDED);
  const end = stack.findIndex((entry) => entry.kind !== 'code');
  const frames = (stack.slice(0, end < 0 ? undefined : end) as CodeFrame[]).filter(
    (frame) => !SCHEDULER.test(frame.name),
  );
  const indexOf = (name: string): number => frames.findIndex((frame) => frame.name === name);
  const [lock, input, sleep] = ['lock_acquire', 'input_getc', 'timer_sleep'].map(indexOf);
  if (lock < 0 && input >= 0) return { kind: 'input', text: 'waiting for a key' };
  if (lock < 0 && sleep >= 0) return { kind: 'sleep', text: 'asleep in timer_sleep' };
  for (const [primitive, kind, struct] of PRIMITIVES) {
    const index = indexOf(primitive);
    if (index < 0) continue;
    const caller = frames[index + 1]?.name;
    const address = firstArgument(kernel, frames[index]);
    const name = address === undefined ? undefined : nameOfObject(kernel, address, struct);
    const holder = kind === 'lock' && address ? holderOf(kernel, address) : undefined;
    const where = `${address === undefined ? '' : ` at ${hex(address)}`} in ${caller ?? primitive}`;
    const heldBy = holder ? `, held by ${holder.tid} ${holder.name}` : '';
    const text = `blocked on ${name ?? `a ${kind}${where}`}${heldBy}`;
    return { kind, address, name, holder, caller, text };
  }
  const caller = frames[0]?.name;
  return { kind: 'other', caller, text: caller ? `blocked in ${caller}` : 'blocked' };
}

function firstArgument(kernel: RunningKernel, frame: CodeFrame): number | undefined {
  if (frame.source?.inlined || frame.cfa === undefined) return undefined;
  return kernel.machine.memory.readU32(frame.cfa);
}

function holderOf(kernel: RunningKernel, lock: number): KernelThread | undefined {
  const type = kernel.info.struct('lock');
  const offset = (type && offsetOf(type, 'holder')) ?? 0;
  const holder = kernel.machine.memory.readU32((lock + offset) >>> 0);
  const plausible = holder !== undefined && isKernelAddress(holder) && holder % PAGE_SIZE === 0;
  return plausible ? kernel.threads.at(holder) : undefined;
}

/** `filesys_lock`, or `channels[0].completion_wait`. */
export function nameOfObject(
  kernel: RunningKernel,
  address: number,
  struct: string,
): string | undefined {
  const symbol = kernel.info.elf.symbols.containing(address);
  if (symbol?.kind !== 'object') return undefined;
  // GCC numbers a function's static variables, as in `lock.0`.
  let name = symbol.name.replace(/\.\d+$/, '');
  let offset = address - symbol.address;
  let type: CType | undefined = kernel.info
    .globalsNamed(name)
    .find((variable) => variable.address === symbol.address)?.type;
  for (let depth = 0; type && depth < MAX_MEMBER_DEPTH; depth++) {
    const outer: CType = bare(type);
    if (outer.kind === 'array') {
      const size = sizeOf(outer.element) || 1;
      name += `[${Math.floor(offset / size)}]`;
      offset %= size;
      type = outer.element;
    } else if (outer.kind === 'struct' && outer.name !== struct) {
      const member = outer.members.findLast((candidate) => candidate.offset <= offset);
      if (member?.name) name += `.${member.name}`;
      offset -= member?.offset ?? 0;
      type = member?.type;
    } else break;
  }
  return offset === 0 ? name : `${name}+${offset}`;
}
