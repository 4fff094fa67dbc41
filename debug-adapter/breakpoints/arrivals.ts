import type { Interrupt } from '../../emulator/machine';
import { Vector } from '../../pintos/kernel/layout';
import type { Program } from '../../pintos/kernel/programs';
import type { Debuggee } from '../runtime/debuggee';

interface Disposable {
  dispose(): void;
}

/**
 * Calls back once each time a thread comes to an instruction. The processor can come to it twice:
 * again after a page fault, or after an interrupt that was due when the user stopped there.
 */
export class Arrivals {
  private readonly hooked = new Map<number, number>();
  /** By thread: the instruction that it will come back to, and when it did. */
  private repeats = new Map<number, { address: number; at?: number }>();
  private lastArrival = -1;
  private firstStep: Disposable | undefined;

  constructor(private readonly debuggee: Debuggee) {
    const { machine, history } = debuggee;
    machine.onInterrupt((fault) => this.noteInterrupt(fault), [Vector.pageFault]);
    // A thread that its fault killed never comes back, and its page will hold another.
    debuggee.kernel.processes.onEnd(({ thread }) => this.repeats.delete(thread));
    history.track({
      save: () => [new Map(this.repeats), this.lastArrival] as const,
      restore: ([repeats, lastArrival]) => {
        this.repeats = new Map(repeats);
        this.lastArrival = lastArrival;
      },
    });
  }

  /** With a program, only in the address spaces that run it. */
  on(address: number, program: Program | undefined, callback: () => void): Disposable {
    const { machine, kernel } = this.debuggee;
    const where = program && ((): boolean => kernel.processes.current()?.program === program);
    this.hooked.set(address, (this.hooked.get(address) ?? 0) + 1);
    const arrive = (): void => {
      if (where?.() !== false && !this.isRepeat(address)) callback();
    };
    const observer = machine.onExecute(address, arrive, where);
    return {
      dispose: () => {
        observer.dispose();
        this.hooked.set(address, (this.hooked.get(address) ?? 1) - 1);
        for (const [thread, repeat] of this.repeats) {
          if (!this.hooked.get(repeat.address)) this.repeats.delete(thread);
        }
      },
    };
  }

  /** The user has seen the instruction at which the machine stands. */
  leaveStop(): void {
    const { machine } = this.debuggee;
    this.endFirstStep();
    if (!this.hooked.get(machine.registers.linearEip)) return;
    this.lastArrival = machine.position;
    this.firstStep = machine.onInterrupt((interrupt) => {
      this.noteInterrupt(interrupt);
      this.endFirstStep();
    });
  }

  private endFirstStep(): void {
    this.firstStep?.dispose();
    this.firstStep = undefined;
  }

  private noteInterrupt({ eip, returnEip }: Interrupt): void {
    const { machine, kernel } = this.debuggee;
    if (machine.position !== this.lastArrival || returnEip !== eip) return;
    if (this.hooked.get(eip)) this.repeats.set(kernel.threads.currentAddress(), { address: eip });
  }

  private isRepeat(address: number): boolean {
    const { machine, kernel } = this.debuggee;
    this.lastArrival = machine.position;
    if (this.repeats.size === 0) return false;
    const thread = kernel.threads.currentAddress();
    const repeat = this.repeats.get(thread);
    if (repeat?.address !== address) return false;
    // Several breakpoints can share the address, and all ask at the same position.
    const at = repeat.at ?? machine.position;
    if (at === machine.position) this.repeats.set(thread, { address, at });
    else this.repeats.delete(thread);
    return at === machine.position;
  }
}
