import type { Hooks } from './hooks';
import type { StateKeeper } from './processes';
import { pageStart } from './layout';

const RETURN_ADDRESS_SIZE = 4;

interface Activation<T> {
  readonly returnAddress: number;
  /** The stack pointer after the return. */
  readonly esp: number;
  readonly note: T;
  /** The activation of the same thread that this one is nested in. */
  readonly outer: Activation<T> | undefined;
}

/** Tells when the kernel functions that were seen to start return, and with what. */
export class PendingReturns<T> {
  /** The innermost activation of each thread. */
  private innermost = new Map<number, Activation<T>>();
  /** Call sites are few, so their hooks stay: a replay needs them too. */
  private readonly hooked = new Set<number>();

  constructor(
    private readonly hooks: Hooks,
    history: StateKeeper | undefined,
    private readonly onReturn: (note: T, eax: number) => void,
  ) {
    history?.track({
      save: () => new Map(this.innermost),
      restore: (saved) => (this.innermost = new Map(saved)),
    });
  }

  /** Call at a function's first instruction. */
  expect(note: T): void {
    const { registers, memory } = this.hooks.kernel.machine;
    const returnAddress = memory.readU32(registers.esp);
    if (returnAddress === undefined) return;
    const esp = registers.esp + RETURN_ADDRESS_SIZE;
    const outer = this.live(registers.esp);
    this.innermost.set(pageStart(registers.esp), { returnAddress, esp, note, outer });
    if (this.hooked.has(returnAddress)) return;
    this.hooked.add(returnAddress);
    this.hooks.at(returnAddress, () => this.arrive(returnAddress));
  }

  /** The note of the function that the running thread is inside, if any. */
  current(): T | undefined {
    if (this.innermost.size === 0) return undefined;
    return this.live(this.hooks.kernel.machine.registers.esp)?.note;
  }

  /** The thread is gone, and its page may hold another. */
  forget(threadAddress: number): void {
    this.innermost.delete(threadAddress);
  }

  /** Skips the activations that the stack has left behind without a return. */
  private live(esp: number): Activation<T> | undefined {
    let activation = this.innermost.get(pageStart(esp));
    while (activation && activation.esp <= esp) activation = activation.outer;
    return activation;
  }

  private arrive(address: number): void {
    const { esp, eax } = this.hooks.kernel.machine.registers;
    const slot = esp - RETURN_ADDRESS_SIZE;
    // After a tail call, several functions return with one instruction.
    let activation = this.live(slot);
    while (activation?.esp === esp && activation.returnAddress === address) {
      const { note, outer } = activation;
      if (outer) this.innermost.set(pageStart(slot), outer);
      else this.innermost.delete(pageStart(slot));
      this.onReturn(note, eax);
      activation = outer;
    }
  }
}
