import { PHYS_BASE, Vector, WORD } from '../../kernel/layout';
import type { TracedCall } from '../../syscalls/call-tracker';
import { formatCall, formatWord } from '../../syscalls/decode';
import type { Examination } from '../examination';
import { handlerFrame } from './handler-frame';

/**
 * Watching one word slows every write to that kernel stack, so only this many steps, and this
 * share of the run beyond them, are spent in watched calls.
 */
const FREE_STEPS = 3_000_000;
const SHARE_OF_RUN = 0.02;
const STEPS_TO_START_A_WATCH = 2000;
/** No call returns so large a number by design; an address left over in eax is one. */
const IMPLAUSIBLE_RESULT = 0x08000000;

/**
 * Finds calls that should give a result but whose handler never wrote `f->eax`. Comparing values
 * cannot tell, since the right result may be what eax held before: the write itself is watched.
 */
export class UnsetResultWatcher {
  private readonly watch;
  /** For each thread in a watched call, its `f->eax`, or `written`. */
  private readonly slots: Map<number, number | 'written'>;
  private readonly budget: { spent: number; lastTick: number };

  constructor(private readonly exam: Examination) {
    const { machine, hooks, calls, history } = exam;
    this.slots = exam.trackedMap();
    this.budget = exam.tracked({ spent: 0, lastTick: 0 });
    this.watch = hooks.keep(machine.watchMemory('write', ({ linear }) => this.onWrite(linear)));
    history?.track({ save: () => undefined, restore: () => this.watchAgain() });
    hooks.keep(machine.onInterrupt(() => this.onTick(), [Vector.timer]));
    calls.onCall((call) => this.onCall(call));
    calls.onReturn((call) => this.onReturn(call));
  }

  private get withinBudget(): boolean {
    return this.budget.spent <= FREE_STEPS + SHARE_OF_RUN * this.exam.machine.position;
  }

  private onCall(call: TracedCall): void {
    if (!givesResult(call) || !this.withinBudget) return;
    const frames = this.exam.kernel.interruptFrames;
    const slot = frames.ofUserEntry(call.threadAddress) + frames.offsetOf('eax');
    this.budget.spent += STEPS_TO_START_A_WATCH;
    this.slots.set(call.threadAddress, slot);
    this.watch.add(slot - PHYS_BASE, WORD);
  }

  private onWrite(address: number): void {
    // The entry code's own push fills the slot first, while the stack pointer is still above it.
    if (this.exam.machine.registers.esp > address) return;
    const thread = this.exam.kernel.threads.currentAddress();
    if (this.stopWatching(thread)) this.slots.set(thread, 'written');
  }

  /** Charges the time since the last tick to whatever this tick interrupts. */
  private onTick(): void {
    const { position } = this.exam.machine;
    const steps = position - this.budget.lastTick;
    this.budget.lastTick = position;
    if (this.slots.size === 0) return;
    const thread = this.exam.kernel.threads.currentAddress();
    if (typeof this.slots.get(thread) !== 'number') return;
    this.budget.spent += steps;
    if (!this.withinBudget) this.stopWatching(thread);
  }

  private onReturn(call: TracedCall): void {
    const written = this.slots.get(call.threadAddress) === 'written';
    const watched = this.stopWatching(call.threadAddress);
    this.slots.delete(call.threadAddress);
    if (written || !givesResult(call) || call.result !== call.eaxBefore) return;
    const implausible = call.result >= IMPLAUSIBLE_RESULT && call.result < PHYS_BASE;
    if (watched || (implausible && call.signature?.result !== 'pointer')) this.report(call);
  }

  private stopWatching(thread: number): boolean {
    const slot = this.slots.get(thread);
    if (typeof slot !== 'number') return false;
    this.slots.delete(thread);
    this.watch.remove(slot - PHYS_BASE, WORD);
    return true;
  }

  private watchAgain(): void {
    this.watch.clear();
    for (const slot of this.slots.values()) {
      if (slot !== 'written') this.watch.add(slot - PHYS_BASE, WORD);
    }
  }

  private report(call: TracedCall): void {
    this.exam.report('unset-syscall-result', call.name, () => {
      const got = formatWord(call.signature?.result ?? 'int', call.eaxBefore);
      const message =
        `The handler returned from ${formatCall(call)} without writing f->eax. ` +
        `The program gets ${got}, which is only what it had in eax before the call.`;
      return { message, stack: [...handlerFrame(this.exam, call), ...this.exam.stack()] };
    });
  }
}

function givesResult({ signature }: TracedCall): boolean {
  return signature !== undefined && signature.result !== 'void' && signature.result !== 'unknown';
}
