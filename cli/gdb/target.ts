import type { Machine, Observer, StopReason } from '../../emulator/machine';
import { Watchpoints, type WatchpointKind } from './watchpoints';

export type BreakpointKind = 'swbreak' | 'hwbreak';

/** The machine as GDB controls it. Nothing here changes the run. */
export class Target {
  /** Why it stopped, as the fields of a stop reply. */
  cause = '';
  /**
   * Our BIOS takes no steps, so the run starts at the boot sector. GDB would step over a breakpoint
   * there, and is shown the reset vector until it first resumes.
   */
  atReset: boolean;
  private motion: 'stopped' | 'continuing' | 'stepping' = 'stopped';
  private readonly breakpoints = new Map<string, Observer>();
  private readonly watchpoints = new Map<WatchpointKind, Watchpoints>();
  /** Set while a step waits for a hardware interrupt's handler to return. */
  private interruptReturn: Observer | undefined;

  constructor(readonly machine: Machine) {
    this.atReset = machine.position === 0;
  }

  addBreakpoint(kind: BreakpointKind, address: number): void {
    this.removeBreakpoint(kind, address);
    const hook = this.machine.onExecute(address, () => this.hit(`${kind}:;`));
    this.breakpoints.set(`${kind}${address}`, hook);
  }

  removeBreakpoint(kind: BreakpointKind, address: number): void {
    this.breakpoints.get(`${kind}${address}`)?.dispose();
    this.breakpoints.delete(`${kind}${address}`);
  }

  watchpointsOf(kind: WatchpointKind): Watchpoints {
    const onHit = (address: number): void => this.hit(`${kind}:${address.toString(16)};`);
    const points = this.watchpoints.get(kind) ?? new Watchpoints(this.machine, kind, onHit);
    this.watchpoints.set(kind, points);
    return points;
  }

  removeAllPoints(): void {
    for (const points of [this.breakpoints, this.watchpoints]) {
      for (const point of points.values()) point.dispose();
      points.clear();
    }
  }

  resume(motion: 'continuing' | 'stepping'): void {
    this.motion = motion;
    this.cause = '';
  }

  isStopped(): boolean {
    return this.motion === 'stopped';
  }

  stop(): void {
    this.motion = 'stopped';
    this.forgetInterrupt();
  }

  /** Runs one slice. If the target is stopped afterwards, GDB is to be told. */
  advance(maxSteps: number, untilTime: number): StopReason {
    if (this.atReset) return this.leaveReset();
    const stepsNow = this.motion === 'stepping' && !this.interruptReturn;
    const reason = stepsNow ? this.step() : this.machine.run(maxSteps, untilTime);
    if (this.cause) this.stop();
    return reason;
  }

  private leaveReset(): StopReason {
    this.atReset = false;
    const address = this.machine.registers.linearEip;
    const kind = ['swbreak', 'hwbreak'].find((each) => this.breakpoints.has(`${each}${address}`));
    if (kind) this.cause = `${kind}:;`;
    if (kind || this.motion === 'stepping') this.stop();
    return { kind: 'limit' };
  }

  /** QEMU holds interrupts back during a step. We let them run, and step when they have returned. */
  private step(): StopReason {
    const { machine } = this;
    const { linearEip, esp, cr3 } = machine.registers;
    const interrupts = machine.onInterrupt(({ source }) => {
      if (source !== 'hardware') return;
      this.interruptReturn = machine.onExecute(linearEip, () => {
        if (machine.registers.esp !== esp || machine.registers.cr3 !== cr3) return;
        this.forgetInterrupt();
        machine.requestStop();
      });
    });
    const before = machine.position;
    const reason = machine.run(1);
    interrupts.dispose();
    if (!this.interruptReturn && machine.position > before) this.stop();
    return reason;
  }

  private forgetInterrupt(): void {
    this.interruptReturn?.dispose();
    this.interruptReturn = undefined;
  }

  private hit(cause: string): void {
    // A watchpoint's hit comes first, and GDB sees a breakpoint at the next instruction by itself.
    this.cause ||= cause;
    this.machine.requestStop();
  }
}
