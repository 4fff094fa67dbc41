import { Vector } from '../../pintos/kernel/layout';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';
import type { CodeFrame } from '../../pintos/kernel/stack';
import type { Motion } from '../runtime/stop';
import { followsDirectCall } from './instructions';
import type { ThreadStepper } from './thread-stepper';

const SYSCALL_HANDLER = 'syscall_handler';
const FRAMES_TO_INTERRUPT = 8;
const MAX_PROLOGUE = 64;

export type Advance = 'moved' | 'entered' | 'returned';

/** Where a stop in the system call handler belongs: after its prologue. */
export function syscallHandlerStop(kernel: RunningKernel): number | undefined {
  const entry = kernel.functionAddress(SYSCALL_HANDLER);
  return entry && kernel.info.afterPrologue(entry);
}

/** One instruction of a function. A call is run through unless `into` is set and it has lines. */
export function* advance(stepper: ThreadStepper, into: boolean): Motion<Advance> {
  const { kernel } = stepper;
  const module = kernel.moduleAt(stepper.pc);
  const from = module?.functionAt(stepper.pc);
  const executed = yield* stepper.instruction();
  if (executed.kind === 'iret') return 'returned';
  if (executed.kind === 'int') {
    const isSyscall = executed.interrupt.vector === Vector.syscall;
    const handler = into && isSyscall ? syscallHandlerStop(kernel) : undefined;
    if (handler === undefined) {
      yield* stepper.finishInterrupt(executed.interrupt);
      return 'moved';
    }
    const exit = stepper.interruptExit(executed.interrupt);
    if ((yield* stepper.runTo({ address: handler }, exit)) !== exit) return 'entered';
    if (exit.isIret) yield 'step';
    return 'moved';
  }

  const to = module?.functionAt(stepper.pc);
  const isTailCall = executed.kind === 'other' && from && to !== from && to?.entry === stepper.pc;
  if (executed.kind === 'call' || isTailCall) {
    if (into && kernel.moduleAt(stepper.pc)?.lineAt(stepper.pc)) {
      yield* passPrologue(stepper);
      return 'entered';
    }
    yield* stepper.finishCall();
  }
  if (executed.kind !== 'ret' && !isTailCall) return 'moved';
  yield* passInterruptExit(stepper, from?.name);
  return 'returned';
}

function* passPrologue(stepper: ThreadStepper): Motion<void> {
  const entry = stepper.pc;
  const body = stepper.kernel.moduleAt(entry)?.afterPrologue(entry) ?? entry;
  for (let count = 0; count < MAX_PROLOGUE && stepper.pc >= entry && stepper.pc < body; count++) {
    if ((yield* advance(stepper, false)) !== 'moved') return;
  }
}

/**
 * A handler has just returned into the code that dispatches interrupts. Nobody wants to step
 * through that, so go on to the interrupted code.
 */
export function* passInterruptExit(stepper: ThreadStepper, left: string | undefined): Motion<void> {
  const stack = stepper.kernel.stack(undefined, FRAMES_TO_INTERRUPT);
  const index = stack.findIndex((entry) => entry.kind === 'interrupt');
  const top = stack[0];
  if (index < 1 || top.kind !== 'code') return;
  const leftHandler =
    left === SYSCALL_HANDLER ||
    index === 1 ||
    (top.name === 'intr_handler' && !followsDirectCall(stepper.machine, top.pc));
  if (!leftHandler) return;
  if (index > 1) yield* stepper.runTo(stepper.returnTarget(stack[index - 1] as CodeFrame));
  yield* runThroughStub(stepper);
}

/** From anywhere in the assembly around an interrupt handler to just after its `iret`. */
export function* runThroughStub(stepper: ThreadStepper): Motion<void> {
  for (;;) {
    const { kind } = yield* stepper.instruction();
    if (kind === 'iret') return;
    if (kind === 'call') yield* stepper.finishCall();
  }
}

export function isSyscallHandler(frame: CodeFrame): boolean {
  return !frame.user && frame.name === SYSCALL_HANDLER;
}
