import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Debuggee } from '../runtime/debuggee';
import type { Motion } from '../runtime/stop';
import type { SessionState } from '../session-state';
import { reverseContinue } from '../stepping/backwards';
import { step, type StepRequest } from '../stepping/forwards';
import { stepBack } from '../stepping/step-back';
import type { Handlers } from './handlers';

type StepArguments = DebugProtocol.NextArguments;

export function executionRequests(state: SessionState): Handlers {
  function move(motionOf?: (debuggee: Debuggee) => Motion): void {
    const { debuggee } = state.stopped();
    const motion = motionOf?.(debuggee);
    state.inspector = undefined;
    debuggee.execution.resume(motion);
  }

  function stepRequest({ threadId, granularity }: StepArguments): StepRequest {
    const inspector = state.stopped();
    const listed = threadId === undefined ? inspector.current : inspector.thread(threadId);
    return {
      thread: listed.thread?.address,
      byInstruction: granularity === 'instruction',
      hiddenFrames: inspector.hiddenFramesOf(listed),
    };
  }

  return {
    continue(): DebugProtocol.ContinueResponse['body'] {
      if (!state.launched().execution.running) move();
      return { allThreadsContinued: true };
    },
    next: (args: StepArguments) => move((debuggee) => step(debuggee, 'over', stepRequest(args))),
    stepIn: (args: StepArguments) => move((debuggee) => step(debuggee, 'into', stepRequest(args))),
    stepOut: (args: StepArguments) => move((debuggee) => step(debuggee, 'out', stepRequest(args))),
    stepBack: (args: StepArguments) => move((debuggee) => stepBack(debuggee, stepRequest(args))),
    reverseContinue: () => move(reverseContinue),
    pause: () => state.launched().execution.pause(),
  };
}
