import { Vector } from '../../pintos/kernel/layout';
import type { CodeFrame, StackEntry } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';
import type { Motion, Stop } from '../runtime/stop';
import { isInActivation, lineWithin, statementsOf } from './activation';
import { AT_START, searchBackWith } from './backwards';
import { isSyscallHandler } from './calls';
import type { StepRequest } from './forwards';
import { instructionKind } from './instructions';

const STEPPED: Stop = { cause: 'step' };
const FRAMES_NEEDED = 16;

/** The latest stretch of statements on one line that a search has met. */
interface LineVisit {
  place: string | undefined;
  first: number;
  last: number;
  hiddenFrames: number;
  /** False if the replay began within the visit, which may then reach further back. */
  whole: boolean;
}

/** The mirror of Step Over: to where the previous line of this call began, else to its caller. */
export function* stepBack(debuggee: Debuggee, request: StepRequest): Motion {
  const { kernel, machine, history } = debuggee;
  const thread = request.thread === undefined ? undefined : kernel.threads.at(request.thread);
  const stack = kernel.stack(thread, FRAMES_NEEDED).slice(request.hiddenFrames);
  const [top] = stack;
  const isCurrent = top.kind !== 'code' || top.thread === kernel.threads.currentAddress();
  if (isCurrent && (request.byInstruction || top.kind !== 'code' || !top.source?.scope)) {
    return yield* stepInstructionBack(debuggee);
  }
  const origin = machine.position;
  for (const frame of framesToVisit(stack)) {
    // Nothing of this call lies before its first statement.
    if (frame === top && isAtStart(frame)) continue;
    const visit = yield* findPreviousLine(debuggee, frame, origin);
    if (visit?.place === undefined) continue;
    history.seek(visit.first);
    return { ...STEPPED, hiddenFrames: visit.hiddenFrames };
  }
  history.seek(origin);
  return yield* stepInstructionBack(debuggee);
}

/** The frames with lines, less those that only dispatch an interrupt to the handler we are in. */
function framesToVisit(stack: StackEntry[]): CodeFrame[] {
  const frames: CodeFrame[] = [];
  let dispatching = false;
  for (const entry of stack) {
    if (entry.kind !== 'code') dispatching = false;
    else if (entry.source?.scope && !dispatching) {
      if (entry.name !== 'intr_handler' || frames.length === 0) frames.push(entry);
      dispatching = isSyscallHandler(entry);
    }
  }
  return frames;
}

function bodyOf({ module, source }: CodeFrame): { entry: number; body: number } {
  const entry = source?.scope?.entry ?? 0;
  return { entry, body: source?.inlined ? entry : (module?.afterPrologue(entry) ?? entry) };
}

function isAtStart(frame: CodeFrame): boolean {
  const { entry, body } = bodyOf(frame);
  return frame.pc >= entry && frame.pc <= body && (frame.pc < body || entry === body);
}

/** A visit without a place is the prologue: the call has no earlier line. */
function* findPreviousLine(
  debuggee: Debuggee,
  frame: CodeFrame,
  origin: number,
): Motion<LineVisit | undefined> {
  let found = yield* findLatestVisit(debuggee, frame, origin);
  while (found && !found.whole && found.place !== undefined) {
    const earlier: LineVisit | undefined = yield* findLatestVisit(debuggee, frame, found.first);
    if (earlier?.place !== found.place) break;
    found = earlier;
  }
  return found;
}

function* findLatestVisit(
  debuggee: Debuggee,
  frame: CodeFrame,
  before: number,
): Motion<LineVisit | undefined> {
  const { kernel, machine } = debuggee;
  const { entry, body } = bodyOf(frame);
  let visit: LineVisit | undefined;
  let latest: LineVisit | undefined;

  function arrive(address: number): void {
    const { position } = machine;
    if (position >= before || !isInActivation(kernel, frame)) return;
    const line = address >= entry && address < body ? undefined : lineWithin(frame, address);
    const previous = visit && visit.last < position ? visit : undefined;
    if (previous && previous.place === line?.place && address !== entry) {
      visit = { ...previous, last: position };
    } else {
      const whole = previous !== undefined || address === entry;
      const hiddenFrames = line?.depth ?? 0;
      visit = { place: line?.place, first: position, last: position, hiddenFrames, whole };
    }
    if (!latest || position > latest.last) latest = visit;
    machine.requestStop();
  }

  const addresses = new Set([entry, ...statementsOf(frame).map((row) => row.address)]);
  const observers = [...addresses].map((at) => machine.onExecute(at, () => arrive(at)));
  yield* searchBackWith(debuggee, before, observers);
  return latest;
}

/** To before this thread's previous instruction, passing over any interrupt that came between. */
function* stepInstructionBack(debuggee: Debuggee): Motion {
  const { machine, history, kernel } = debuggee;
  const { registers } = machine;
  const { eip, esp } = registers;
  const thread = kernel.threads.currentAddress();
  while (machine.position > 0) {
    const origin = machine.position;
    history.seek(origin - 1);
    if (instructionKind(machine, registers.linearEip) !== 'iret') return STEPPED;
    const [, left] = kernel.stack(undefined, 2);
    if (left?.kind !== 'interrupt' || left.vector === Vector.syscall) return STEPPED;

    let taken: number | undefined;
    const observer = machine.onInterrupt(
      ({ returnEip }) => {
        const ours = returnEip === eip && registers.esp === esp;
        if (!ours || machine.position >= origin || kernel.threads.currentAddress() !== thread)
          return;
        taken = Math.max(taken ?? 0, machine.position);
        machine.requestStop();
      },
      [left.vector],
    );
    yield* searchBackWith(debuggee, origin, [observer]);
    history.seek(taken ?? origin - 1);
    if (registers.eip !== eip || taken === undefined) return STEPPED;
  }
  return AT_START;
}
