import type { Machine } from '../../emulator/machine';
import { Vector } from '../kernel/layout';
import { Hooks } from '../kernel/hooks';
import type { StateKeeper } from '../kernel/processes';
import type { RunningKernel } from '../kernel/running-kernel';
import { argumentsAfter, type DecodedCall, decodeSyscall, type ReadMemory } from './decode';
import type { SyscallTable } from './syscall-table';

/** A call as it was made. Records never change: the end of a call gives a new one. */
export interface TracedCall extends DecodedCall {
  /** Counts the calls of the run from 0. */
  index: number;
  /** The machine's position at `int 0x30`. */
  position: number;
  seconds: number;
  thread: string;
  tid: number;
  threadAddress: number;
  pageDirectory: number;
  /** What the caller had in eax, and gets back unless the handler sets a result. */
  eaxBefore: number;
  returnEip: number;
  /** Set at the end. A call that ended its thread has no `result`. */
  endPosition?: number;
  endSeconds?: number;
  result?: number;
}

type CallListener = (call: TracedCall) => void;

/** Follows each system call from `int 0x30` to its end. It keeps only those in progress. */
export class CallTracker {
  private inProgress = new Map<number, TracedCall>();
  private count = 0;
  private readonly callListeners: CallListener[] = [];
  private readonly endListeners: CallListener[] = [];
  private readonly hooks: Hooks;
  private readonly read: ReadMemory = (address, length) =>
    this.machine.memory.read(address, length);

  constructor(
    private readonly machine: Machine,
    private readonly kernel: RunningKernel,
    readonly table: SyscallTable,
    history?: StateKeeper,
  ) {
    this.hooks = new Hooks(kernel);
    this.hooks.keep(
      machine.onInterrupt(
        ({ cpl, returnEip }) => cpl === 3 && this.begin(returnEip),
        [Vector.syscall],
      ),
    );
    this.hooks.keep(machine.onEnterUser(() => this.end(machine.registers.eax)));
    this.hooks.onEntry('thread_exit', () => this.end(undefined));
    history?.track({
      save: () => ({ count: this.count, inProgress: new Map(this.inProgress) }),
      restore: (saved) => {
        this.count = saved.count;
        this.inProgress = new Map(saved.inProgress);
      },
    });
  }

  /** How many calls were made up to the present position. */
  get total(): number {
    return this.count;
  }

  onCall(listener: CallListener): void {
    this.callListeners.push(listener);
  }

  /** The call returned, or ended its thread. */
  onReturn(listener: CallListener): void {
    this.endListeners.push(listener);
  }

  pending(threadAddress: number): TracedCall | undefined {
    return this.inProgress.get(threadAddress);
  }

  allPending(): TracedCall[] {
    return [...this.inProgress.values()];
  }

  dispose(): void {
    this.hooks.dispose();
  }

  private begin(returnEip: number): void {
    const { registers, clock, position } = this.machine;
    const thread = this.kernel.threads.at(this.kernel.threads.currentAddress());
    const { userEsp, number, name, signature, args } = decodeSyscall(
      this.table,
      this.read,
      registers.esp,
    );
    const call: TracedCall = {
      userEsp,
      number,
      name,
      signature,
      args,
      index: this.count++,
      position,
      seconds: clock.now / clock.hz,
      thread: thread.name,
      tid: thread.tid,
      threadAddress: thread.address,
      pageDirectory: registers.cr3,
      eaxBefore: registers.eax,
      returnEip,
    };
    this.inProgress.set(thread.address, call);
    for (const listener of this.callListeners) listener(call);
  }

  private end(result: number | undefined): void {
    if (this.inProgress.size === 0) return;
    const call = this.inProgress.get(this.kernel.threads.currentAddress());
    if (!call) return;
    this.inProgress.delete(call.threadAddress);
    const { clock, position } = this.machine;
    const ended: TracedCall = {
      ...call,
      args: result === undefined ? call.args : argumentsAfter(call, this.read, result),
      result,
      endPosition: position,
      endSeconds: clock.now / clock.hz,
    };
    for (const listener of this.endListeners) listener(ended);
  }
}
