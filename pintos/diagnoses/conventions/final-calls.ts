import { formatCall } from '../../syscalls/decode';
import type { Examination } from '../examination';
import { handlerFrame } from './handler-frame';

const DUTIES = new Map([
  ['exit', 'end the process'],
  ['halt', 'power the machine off'],
]);

/** Finds a handler that returns from a call after which the program has no code left to run. */
export function watchFinalCalls(exam: Examination): void {
  exam.calls.onReturn((call) => {
    const duty = DUTIES.get(call.name);
    if (duty === undefined || call.result === undefined) return;
    exam.report('exit-returned', call.name, () => ({
      message:
        `The handler returned from ${formatCall(call)}, which must ${duty} and never return. ` +
        `Does it deal with ${call.signature?.constant}? ` +
        (call.name === 'exit' ? 'Every program makes this call when its main returns. ' : '') +
        'Whatever the program does from here on comes of this.',
      stack: [...handlerFrame(exam, call), ...exam.stack()],
    }));
  });
}
