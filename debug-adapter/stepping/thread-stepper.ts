import type { Interrupt, Machine } from '../../emulator/machine';
import { walkAssembly } from '../../pintos/kernel/assembly-walk';
import { Register } from '../../pintos/kernel/layout';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';
import type { CodeFrame } from '../../pintos/kernel/stack';
import type { Motion } from '../runtime/stop';
import { instructionKind, type InstructionKind } from './instructions';

export interface Target {
  address: number;
  when?(): boolean;
}

/** After a software interrupt, the processor stands at the handler's first instruction. */
export type Executed = { kind: InstructionKind } | { kind: 'int'; interrupt: Interrupt };

/** The thread that was being stepped has left the processor for the last time. */
export class ThreadEnded extends Error {}

/**
 * Moves one thread. Whatever else happens meanwhile (timer interrupts, single-step traps, page
 * faults, other threads) runs exactly as it would have, and is passed over.
 */
export class ThreadStepper {
  readonly machine: Machine;
  private dying: string | undefined;

  /** Before the kernel has threads, `thread` is undefined and all code is its own. */
  constructor(
    readonly kernel: RunningKernel,
    readonly thread: number | undefined,
  ) {
    this.machine = kernel.machine;
  }

  get isCurrent(): boolean {
    return this.thread === undefined || this.kernel.threads.currentAddress() === this.thread;
  }

  get pc(): number {
    return this.machine.registers.linearEip;
  }

  /** Runs until this thread arrives at one of the targets, and returns which. */
  *runTo(...targets: Target[]): Motion<Target> {
    let reached: Target | undefined;
    const observers = targets.map((target) =>
      this.machine.onExecute(target.address, () => {
        if (reached || !this.isCurrent || target.when?.() === false) return;
        reached = target;
        this.machine.requestStop();
      }),
    );
    const switching = this.kernel.functionAddress('switch_threads');
    const stopAtDeath = (): void => {
      this.noteDeath();
      // Later in this slice the machine may be off, or a new thread may have this one's page.
      if (this.dying !== undefined) this.machine.requestStop();
    };
    if (switching) observers.push(this.machine.onExecute(switching, stopAtDeath));
    try {
      while (!reached) {
        if (this.dying !== undefined) throw new ThreadEnded(this.dying);
        yield 'run';
      }
      return reached;
    } finally {
      for (const observer of observers) observer.dispose();
    }
  }

  /** Waits until the scheduler picks this thread. */
  *becomeCurrent(): Motion<void> {
    if (this.isCurrent || this.thread === undefined) return;
    const [top] = this.kernel.stack(this.kernel.threads.at(this.thread), 1);
    if (top.kind !== 'code') throw new ThreadEnded(this.kernel.threads.at(this.thread).name);
    yield* this.runTo({ address: top.pc });
  }

  *instruction(): Motion<Executed> {
    for (;;) {
      const start = this.pc;
      const kind = instructionKind(this.machine, start);
      const switching = this.kernel.info.elf.symbols.containing(start)?.name === 'switch_threads';
      if (switching) this.noteDeath();
      const interrupt = yield* this.step();
      if (interrupt?.source === 'software') return { kind: 'int', interrupt };
      if (interrupt) yield* this.finishInterrupt(interrupt);
      else if (switching) yield* this.becomeCurrent();
      if (this.pc !== start) return { kind: interrupt?.returnEip === start ? 'other' : kind };
      if (!interrupt) return { kind: 'other' };
    }
  }

  /** Where the interrupt whose handler is about to start will return with `iret`. */
  interruptExit(interrupt: Interrupt): Target & { isIret: boolean } {
    const { registers } = this.machine;
    const known: number[] = [];
    known[Register.esp] = registers.esp;
    const end = walkAssembly(this.kernel.memoryOf(registers.cr3), known, this.pc);
    if (end?.kind !== 'iret') return { address: interrupt.returnEip, isIret: false };
    // The handler may change the return address, but it has to use this frame.
    const esp = end.registers[Register.esp];
    return { address: end.pc, when: () => registers.esp === esp, isIret: true };
  }

  /** From a handler's first instruction to the interrupted code. */
  *finishInterrupt(interrupt: Interrupt): Motion<void> {
    const exit = this.interruptExit(interrupt);
    if (exit.address !== this.pc) yield* this.runTo(exit);
    if (exit.isIret) yield 'step';
  }

  /** The place at which `caller`, a frame of this thread, goes on. */
  returnTarget(caller: Pick<CodeFrame, 'pc' | 'registers'>): Target {
    const esp = caller.registers[Register.esp] ?? 0;
    return { address: caller.pc, when: () => this.machine.registers.esp >= esp };
  }

  /** From a function's first instruction to its caller. */
  *finishCall(): Motion<void> {
    const { esp } = this.machine.registers;
    const address = this.machine.memory.readU32(esp) ?? 0;
    yield* this.runTo({ address, when: () => this.machine.registers.esp > esp });
  }

  private *step(): Motion<Interrupt | undefined> {
    let taken: Interrupt | undefined;
    const observer = this.machine.onInterrupt((interrupt) => (taken = interrupt));
    try {
      yield 'step';
      return taken;
    } finally {
      observer.dispose();
    }
  }

  private noteDeath(): void {
    if (this.thread === undefined || !this.isCurrent) return;
    const { status, tid, name } = this.kernel.threads.at(this.thread);
    if (status === 'dying') this.dying = `${tid} ${name}`;
  }
}
