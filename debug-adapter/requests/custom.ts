import type { CustomRequests } from '../custom-protocol';
import { errors } from '../errors';
import type { SessionState } from '../session-state';
import { goToLastWrite } from '../stepping/backwards';
import { targetOfVariable } from './variables';

type CustomHandlers = {
  [Command in keyof CustomRequests]: (
    args: CustomRequests[Command]['args'],
  ) => CustomRequests[Command]['result'] | Promise<CustomRequests[Command]['result']>;
};

export function customRequests(state: SessionState): CustomHandlers {
  return {
    async 'pintos/input'({ text }) {
      if (typeof text !== 'string') throw errors.badArgument('text', 'a string');
      if (state.launching) await state.launching.done;
      state.launched().execution.type(text);
    },

    'pintos/position'() {
      const { machine, history, execution } = state.launched();
      const { seconds, running } = execution;
      return { position: machine.position, frontier: history.frontier, seconds, running };
    },

    'pintos/travel': ({ position }) => state.launched().travelTo(position),

    'pintos/lastWrite'(variable) {
      const target = targetOfVariable(state, variable);
      const debuggee = state.launched();
      debuggee.execution.resume(goToLastWrite(debuggee, target));
      debuggee.listener.continued();
    },

    'pintos/setFormat'({ hex }) {
      state.hexadecimal = Boolean(hex);
      state.announceChange();
    },
  };
}
