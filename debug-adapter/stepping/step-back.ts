import { Vector } from '../../pintos/kernel/layout';
import type { CodeFrame, StackEntry } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';
import type { Motion, Stop } from '../runtime/stop';
import { AT_START, searchBackWith } from './backwards';
import { isSyscallHandler } from './calls';
import type { StepRequest } from './forwards';
import { instructionKind } from './instructions';
import { extentOfPrologue, findPreviousLine } from './previous-line';

const STEPPED: Stop = { cause: 'step' };
const FRAMES_NEEDED = 16;

/** The mirror of Step Over: to where the previous line of this call began, else to its caller. */
export function* stepBack(debuggee: Debuggee, request: StepRequest): Motion {
  const { kernel, machine, history, hits } = debuggee;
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
    const visit = yield* hits.during('muted', findPreviousLine(debuggee, frame, origin));
    if (visit?.place === undefined) continue;
    history.seek(visit.position);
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

function isAtStart(frame: CodeFrame): boolean {
  const { entry, body } = extentOfPrologue(frame);
  return frame.pc >= entry && frame.pc <= body && (frame.pc < body || entry === body);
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
