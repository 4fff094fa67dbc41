import type { RunningKernel } from '../../pintos/kernel/running-kernel';
import type { CodeFrame, StackEntry } from '../../pintos/kernel/stack';
import { notices } from '../errors';
import type { Debuggee } from '../runtime/debuggee';
import type { Motion, Stop } from '../runtime/stop';
import { isInActivation, lineWithin, statementsOf } from './activation';
import { advance, passInterruptExit, runThroughStub } from './calls';
import { ThreadEnded, ThreadStepper } from './thread-stepper';

export interface StepRequest {
  /** The address of the thread; undefined before the kernel has any. */
  thread: number | undefined;
  byInstruction: boolean;
  hiddenFrames: number;
}

const STEPPED: Stop = { cause: 'step' };
const FRAMES_NEEDED = 16;
/** A line that takes this many instructions holds a loop, which had better run at full speed. */
const LONG_LINE = 2000;

export function* runToEntry(kernel: RunningKernel): Motion {
  const entry = kernel.functionAddress('pintos_init') ?? kernel.functionAddress('main');
  if (entry !== undefined) {
    yield* new ThreadStepper(kernel, undefined).runTo({
      address: kernel.info.afterPrologue(entry),
    });
  }
  return { cause: 'entry' };
}

export function* step(
  debuggee: Debuggee,
  way: 'over' | 'into' | 'out',
  { thread, byInstruction, hiddenFrames }: StepRequest,
): Motion {
  const stepper = new ThreadStepper(debuggee.kernel, thread);
  try {
    yield* stepper.becomeCurrent();
    const stack = debuggee.kernel.stack(undefined, FRAMES_NEEDED).slice(hiddenFrames);
    const frame = stack[0] as CodeFrame;
    if (way === 'out') return yield* stepOut(stepper, stack);
    if (byInstruction) return yield* stepInstruction(stepper, way === 'into');
    if (way === 'into' && hiddenFrames > 0) return { ...STEPPED, hiddenFrames: hiddenFrames - 1 };
    if (!frame.source?.line) return yield* stepOut(stepper, stack);
    return yield* stepLine(stepper, stack, way === 'into');
  } catch (error) {
    if (!(error instanceof ThreadEnded)) throw error;
    debuggee.print(notices.threadEnded(error.message));
    return undefined;
  }
}

function* stepInstruction(stepper: ThreadStepper, into: boolean): Motion {
  const executed = yield* stepper.instruction();
  if (!into && executed.kind === 'call') yield* stepper.finishCall();
  if (!into && executed.kind === 'int') yield* stepper.finishInterrupt(executed.interrupt);
  return STEPPED;
}

function* stepLine(stepper: ThreadStepper, stack: StackEntry[], into: boolean): Motion {
  const frame = stack[0] as CodeFrame;
  const startPlace = lineWithin(frame, frame.pc)?.place;
  for (let count = 1; ; count++) {
    const moved =
      count % LONG_LINE === 0 && frame.source?.scope
        ? yield* leaveLongLine(stepper, stack, startPlace)
        : yield* advance(stepper, into);
    if (moved !== 'moved') return STEPPED;
    const { pc } = stepper;
    const module = stepper.kernel.moduleAt(pc);
    if (!module || module !== frame.module) return STEPPED;
    if (!module.isStatementStart(pc) || !module.lineAt(pc)?.line) continue;
    const here = lineWithin(frame, pc);
    if (!here) return STEPPED;
    if (here.place !== startPlace) return { ...STEPPED, hiddenFrames: here.depth };
    if (into && here.depth > 0) return { ...STEPPED, hiddenFrames: here.depth - 1 };
  }
}

function* leaveLongLine(
  stepper: ThreadStepper,
  stack: StackEntry[],
  place: string | undefined,
): Motion<'moved' | 'returned'> {
  const frame = stack[0] as CodeFrame;
  const when = (): boolean => isInActivation(stepper.kernel, frame);
  const otherLines = statementsOf(frame)
    .filter(({ address }) => lineWithin(frame, address)?.place !== place)
    .map(({ address }) => ({ address, when }));
  const caller = stack.find((entry) => entry.kind !== 'code' || entry.cfa !== frame.cfa);
  const exit = caller?.kind === 'code' ? [stepper.returnTarget(caller)] : [];
  if (!exit.includes(yield* stepper.runTo(...otherLines, ...exit))) return 'moved';
  yield* passInterruptExit(stepper, frame.name);
  return 'returned';
}

function* stepOut(stepper: ThreadStepper, [top, caller]: StackEntry[]): Motion {
  const frame = top as CodeFrame;
  if (frame.source?.inlined) {
    let moved = true;
    while (moved && lineWithin(frame, stepper.pc)) {
      moved = (yield* advance(stepper, false)) === 'moved';
    }
  } else if (caller?.kind === 'interrupt') {
    yield* runThroughStub(stepper);
  } else if (caller?.kind === 'code') {
    yield* stepper.runTo(stepper.returnTarget(caller));
    yield* passInterruptExit(stepper, frame.name);
  } else if (frame.source?.line) {
    // A thread's first function has no caller to stop in.
    return undefined;
  } else {
    yield* stepper.instruction();
  }
  return STEPPED;
}
