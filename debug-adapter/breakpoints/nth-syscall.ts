import { Vector } from '../../pintos/kernel/layout';
import type { Debuggee } from '../runtime/debuggee';
import type { Stop } from '../runtime/stop';
import { syscallHandlerStop } from '../stepping/calls';

/** Stops once, in the handler of the run's `ordinal`-th system call. */
export function stopAtSyscall({ machine, kernel, hits, history }: Debuggee, ordinal: number): void {
  const stop: Stop = { cause: 'goto', description: `Paused in system call number ${ordinal}` };
  const handler = syscallHandlerStop(kernel);
  let count = 0;
  const counter = machine.onInterrupt(() => {
    if (history.replaying || ++count < ordinal) return;
    counter.dispose();
    if (handler === undefined) return hits.raise({ stop, showAt: machine.position });
    const thread = kernel.threads.currentAddress();
    const arrival = machine.onExecute(handler, () => {
      if (kernel.threads.currentAddress() !== thread) return;
      arrival.dispose();
      hits.raise({ stop });
    });
  }, [Vector.syscall]);
}
