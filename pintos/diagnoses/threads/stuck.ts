import { isInEmptyLoop } from '../../kernel/empty-loops';
import { INITIAL_TID, PAGE_SIZE, Vector } from '../../kernel/layout';
import type { KernelThread } from '../../kernel/threads';
import { waitOf } from '../../kernel/waits';
import type { Examination } from '../examination';
import { blame, capitalize, threadLabel } from '../wording';

const SECONDS_BETWEEN_LOOKS = 1;
/** This many looks in a row must find the very same state. */
const LOOKS_NEEDED = 3;
const MAX_THREADS_NAMED = 4;
const MAX_STACKS = 16;
/** Threads in such functions wait for time to pass or for a key, which may yet happen. */
const WAITS_FOR_OUTSIDE = /sleep|alarm|^timer_|^input_getc$/;
const HLT = 0xf4;

/** Finds a kernel in which every thread waits, and nothing is left that could wake one. */
export function watchForStandstill(exam: Examination): void {
  const { machine, hooks } = exam;
  const state = exam.tracked({ nextLook: 0, fingerprint: '', looks: 0 });
  const onTick = ({ cpl }: { cpl: number }): void => {
    if (machine.clock.now < state.nextLook) return;
    state.nextLook = machine.clock.now + SECONDS_BETWEEN_LOOKS * machine.clock.hz;
    const waiting = cpl === 0 ? waitingThreads(exam) : undefined;
    const fingerprint = waiting ? fingerprintOf(exam, waiting) : '';
    state.looks = waiting && fingerprint === state.fingerprint ? state.looks + 1 : 1;
    state.fingerprint = fingerprint;
    if (waiting && state.looks === LOOKS_NEEDED) {
      exam.guarded('stuck', () => examineStandstill(exam, waiting));
    }
  };
  hooks.keep(machine.onInterrupt(onTick, [Vector.timer]));
}

/** The machine has stopped for good, with interrupts off. */
export function reportFrozen(exam: Examination): void {
  exam.report('stuck', undefined, () => {
    const { memory, registers } = exam.machine;
    const halted = memory.read(registers.linearEip - 1, 1)[0] === HLT;
    const stack = exam.stack();
    const deed = halted ? 'halts the processor' : 'goes round a loop that changes nothing';
    const message =
      `${blame(stack)} ${deed} while interrupts are off. ` +
      'No timer tick and no other thread can ever come to end that.';
    return { message, stack };
  });
}

/** The blocked threads, or undefined while any thread has work to do. */
function waitingThreads(exam: Examination): KernelThread[] | undefined {
  const { threads } = exam.kernel;
  const [current, idle] = [threads.currentAddress(), threads.idleAddress()];
  if (current !== idle && !isInEmptyLoop(exam.machine, exam.machine.registers.linearEip))
    return undefined;
  const others = threads.all().filter(({ address }) => address !== current && address !== idle);
  return others.every(({ status }) => status === 'blocked') ? others : undefined;
}

/** A thread that ran between two looks, however briefly, has changed its stack. */
function fingerprintOf({ machine }: Examination, threads: KernelThread[]): string {
  const hashOf = ({ address }: KernelThread): number => {
    const page = machine.memory.read(address + PAGE_SIZE / 2, PAGE_SIZE / 2);
    const words = new Int32Array(page.buffer, page.byteOffset, page.length >> 2);
    return words.reduce((hash, word) => (Math.imul(hash, 31) + word) | 0, address);
  };
  return `:${threads.map(hashOf).join()}`;
}

function examineStandstill(exam: Examination, waiting: KernelThread[]): void {
  const { kernel, state } = exam;
  if (state.seen.deadlock) return;
  const stacks = new Map(waiting.map((thread) => [thread, exam.stack(thread)]));
  const frames = [...stacks.values()].flat();
  if (frames.some((frame) => WAITS_FOR_OUTSIDE.test(frame.function))) return;

  const current = exam.currentThread();
  if (current.address !== kernel.threads.idleAddress()) {
    const stack = exam.stack();
    // The course hands out a process_wait that loops for ever, and means it.
    if (stack[0]?.function !== 'process_wait') {
      const message =
        `${capitalize(threadLabel(current))} goes round an empty loop in ${blame(stack)}, and no ` +
        'other thread can run. The compiler also makes such a loop of one that only waits for ' +
        'a plain variable to change.';
      return exam.report('stuck', 'loop', () => ({ message, stack }));
    }
  }

  // A kernel's own helper threads may well wait for ever once all work is done.
  const hasWork = ({ tid, pageDirectory }: KernelThread): boolean =>
    tid === INITIAL_TID || kernel.processes.of(pageDirectory) !== undefined;
  if (!waiting.some(hasWork)) return;
  exam.report('stuck', 'waiting', () => {
    // The newest thread is the likeliest cause: its elders only wait for it.
    const threads = waiting.toSorted((a, b) => b.tid - a.tid).slice(0, MAX_STACKS);
    const related = threads.map((thread) => ({
      label: `${capitalize(threadLabel(thread))} waits here`,
      stack: stacks.get(thread) ?? [],
    }));
    const sentences = threads.slice(0, MAX_THREADS_NAMED).map((thread, index) => {
      const wait = waitOf(kernel, thread);
      const what = wait?.kind === 'other' || !wait ? '' : ` on ${wait.name ?? `a ${wait.kind}`}`;
      const where = blame(related[index].stack);
      return `${capitalize(threadLabel(thread))} waits${what} in ${where}.`;
    });
    const message = ['Every thread waits, and none is left to wake another.', ...sentences];
    return { message: message.join(' '), stack: related[0].stack, related };
  });
}
