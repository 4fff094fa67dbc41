import type { History } from '../../emulator/history';
import type { Machine, StopReason } from '../../emulator/machine';
import type { Hits } from './hits';
import type { Pacing } from './pacing';
import type { Command, Motion, Stop } from './stop';

/** Requests are read between turns, so this bounds how long Pause takes. */
const TURN_MS = 10;
const SLICE_MS = 4;
const MIN_SLICE_STEPS = 2_000;
const MAX_SLICE_STEPS = 4_000_000;
/** Sleeping for less would wake the host a thousand times a second for an idle guest. */
const MIN_SLEEP_MS = 15;

export interface RunnerHost {
  stopped(stop: Stop): void;
  /** The machine cannot go on by itself. */
  halted(reason: StopReason): void;
  /** After each turn. Returns how long to rest; Infinity is until `wake`. */
  turnEnded(): number;
  failed(error: unknown): void;
}

/** Moves the machine in short turns on the event loop. */
export class Runner {
  private motion: Motion | undefined;
  private active = false;
  private sliceSteps = 10 * MIN_SLICE_STEPS;
  private cancelTurn: (() => void) | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly history: History,
    private readonly hits: Hits,
    private readonly pacing: Pacing,
    private readonly host: RunnerHost,
  ) {}

  /** Also while it rests. */
  get running(): boolean {
    return this.active;
  }

  /** Without a motion, runs until something hits. */
  resume(motion?: Motion): void {
    this.halt();
    this.motion = motion;
    this.active = true;
    this.wake();
  }

  /** Ends a rest, because input has come. */
  wake(): void {
    if (!this.active || this.cancelTurn) return;
    this.pacing.reset();
    this.schedule(0);
  }

  halt(): void {
    this.active = false;
    this.cancelTurn?.();
    this.cancelTurn = undefined;
    this.motion?.return(undefined);
    this.motion = undefined;
  }

  private schedule(delayMs: number): void {
    const turn = (): void => {
      this.cancelTurn = undefined;
      try {
        this.turn();
      } catch (error) {
        this.halt();
        this.host.failed(error);
      }
    };
    if (delayMs > 0) {
      const timer = setTimeout(turn, Math.max(delayMs, MIN_SLEEP_MS));
      this.cancelTurn = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(turn);
      this.cancelTurn = () => clearImmediate(immediate);
    }
  }

  private turn(): void {
    const deadline = performance.now() + TURN_MS;
    let delayMs = 0;
    while (delayMs === 0 && performance.now() < deadline) {
      const next = this.motion?.next() ?? { done: false, value: 'run' as const };
      if (next.done) {
        this.motion = undefined;
        if (next.value) return this.stop(next.value);
      } else if (next.value !== 'wait') {
        const reason = this.advance(next.value);
        const stop = this.hits.any ? this.hits.settle() : undefined;
        if (stop) return this.stop(stop);
        if (reason.kind !== 'limit' && reason.kind !== 'requested') return this.host.halted(reason);
        if (reason.kind === 'limit' && next.value === 'run') delayMs = this.pacing.delayMs();
      }
    }
    delayMs = Math.max(delayMs, this.host.turnEnded());
    if (this.active && delayMs !== Infinity) this.schedule(delayMs);
  }

  private advance(command: Command): StopReason {
    if (command === 'step') return this.history.run(1);
    const began = performance.now();
    const from = this.machine.position;
    const reason = this.history.run(this.sliceSteps, this.pacing.horizon());
    const elapsed = performance.now() - began;
    // Observers can make a step a thousand times dearer, so the slice follows the measured speed.
    if (elapsed > SLICE_MS) this.sliceSteps *= SLICE_MS / elapsed;
    else if (this.machine.position - from >= this.sliceSteps) this.sliceSteps *= 1.5;
    this.sliceSteps = Math.round(
      Math.min(MAX_SLICE_STEPS, Math.max(MIN_SLICE_STEPS, this.sliceSteps)),
    );
    return reason;
  }

  private stop(stop: Stop): void {
    this.halt();
    this.host.stopped(stop);
  }
}
