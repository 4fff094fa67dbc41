import type { CodeFrame } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';
import type { Stop } from '../runtime/stop';
import { searchBackWith } from '../stepping/backwards';
import { localViews } from '../values/scopes';
import { liveFrame } from './frame';

/** The user is waiting for the Variables view, so a call that began long ago goes unanswered. */
const SEARCH_SLICES = 30;

export interface Entry {
  registers: (number | undefined)[];
  /** The text of each variable then. */
  values: Map<string, string>;
}

function keyOf({ thread, cfa, module, lookupPc }: CodeFrame): string {
  return `${thread}/${cfa}/${module?.functionAt(lookupPc)?.entry}`;
}

/** What a call began with, read by going back to its first instruction. */
export class EntryValues {
  private readonly entries = new Map<string, Entry | undefined>();

  constructor(private readonly debuggee: Debuggee) {}

  /** A step cannot leave a call and begin its like, so what is known of the running calls holds. */
  arriveAt(stop: Stop): void {
    const stack =
      stop.cause === 'step' && this.entries.size > 0 ? this.debuggee.kernel.stack() : [];
    const running = new Set(stack.map((entry) => entry.kind === 'code' && keyOf(entry)));
    for (const key of this.entries.keys()) if (!running.has(key)) this.entries.delete(key);
  }

  of(frame: CodeFrame): Entry | undefined {
    const key = keyOf(frame);
    if (!this.entries.has(key)) this.entries.set(key, this.search(frame));
    return this.entries.get(key);
  }

  private search({ module, lookupPc, cfa, thread }: CodeFrame): Entry | undefined {
    const { debuggee } = this;
    const { machine, history, kernel } = debuggee;
    const address = module?.functionAt(lookupPc)?.entry;
    if (address === undefined || cfa === undefined || debuggee.execution.running) return undefined;
    const isEntry = (): boolean =>
      machine.registers.esp + 4 === cfa && kernel.threads.currentAddress() === thread;
    if (machine.registers.eip === address && isEntry()) return this.read();

    const origin = machine.position;
    const observer = machine.onExecute(address, () => isEntry() && machine.requestStop());
    const search = searchBackWith(debuggee, origin, [observer]);
    try {
      let next = search.next();
      for (let slice = 1; !next.done && slice < SEARCH_SLICES; slice++) next = search.next();
      return next.done && next.value !== undefined ? this.read() : undefined;
    } finally {
      search.return(undefined);
      history.seek(origin);
    }
  }

  private read(): Entry {
    const { kernel, machine } = this.debuggee;
    const { eip } = machine.registers;
    const frame = liveFrame(this.debuggee, (kernel.moduleAt(eip)?.framesAt(eip).length ?? 1) - 1);
    const values = new Map(localViews(frame).map(({ name, value }) => [name, value]));
    return { registers: frame.entry.registers, values };
  }
}
