import type { Boot } from './boot';
import type { Ending, Outcome } from './ending';
import { Stopwatch } from './stopwatch';

/** Short enough that signals and keys are answered at once, also in the interpreter. */
const SLICE_STEPS = 2_000_000;
const MAX_KEPT_OUTPUT = 16 << 20;
const MAX_LINE_LENGTH = 4096;
const LONGEST_BOOT_SECONDS = 3;
/** As in the scripts, `-k` leaves time for the call stack that follows a failure. */
const FAILURE_GRACE_SECONDS = 5;
/** Without a time limit, a guest that has been quiet for this long has nothing more to do. */
const IDLE_AFTER_SECONDS = 60;

/** Runs a boot in slices, and ends it as its plan's `-T` and `-k` ask. */
export class SupervisedRun {
  /** The guest seconds in a row that were spent waiting, with nothing printed. */
  private quietSeconds = 0;
  private readonly stopwatch: Stopwatch;
  private pending: number[] = [];
  private output = '';
  private lastLine = '';
  private failure?: { cause: string; deadline: number };

  constructor(
    private readonly boot: Boot,
    private readonly onOutput?: (bytes: Uint8Array) => void,
  ) {
    this.stopwatch = new Stopwatch(boot.machine);
    boot.machine.onSerialOutput = (byte) => this.pending.push(byte);
  }

  /** A boot spends most of a second on waits that nobody needs to sit through. */
  get isBooting(): boolean {
    const { clock } = this.boot.machine;
    return clock.now < LONGEST_BOOT_SECONDS * clock.hz && !this.output.includes('Boot complete');
  }

  get isIdleForGood(): boolean {
    return this.boot.plan.timeoutSeconds === undefined && this.quietSeconds >= IDLE_AFTER_SECONDS;
  }

  /** Runs one slice. `waiting` is the only ending that the run can go on from. */
  advance(untilTime = Infinity, maxSteps = Infinity): Ending | undefined {
    const { machine } = this.boot;
    const lapTime = this.stopwatch.nextLap;
    const reason = machine.run(Math.min(maxSteps, SLICE_STEPS), Math.min(untilTime, lapTime));
    this.flush();
    if (reason.kind === 'limit') return machine.clock.now >= lapTime ? this.lap() : undefined;
    const isStuck = reason.kind === 'frozen' || reason.kind === 'waiting';
    return isStuck && this.failure ? { kind: 'failure', cause: this.failure.cause } : reason;
  }

  outcome(ending: Ending): Outcome {
    const { position, clock } = this.boot.machine;
    return { ending, output: this.output, steps: position, guestSeconds: clock.now / clock.hz };
  }

  private lap(): Ending | undefined {
    this.stopwatch.lap();
    const { seconds, waitingSeconds } = this.stopwatch;
    this.quietSeconds = Math.min(this.quietSeconds + 1, waitingSeconds);
    const isLate = seconds >= (this.boot.plan.timeoutSeconds ?? Infinity);
    if (this.failure && (isLate || seconds >= this.failure.deadline)) {
      return { kind: 'failure', cause: this.failure.cause };
    }
    return isLate ? { kind: 'timeout' } : undefined;
  }

  /** Passes on what the guest has printed. */
  flush(): void {
    if (this.pending.length === 0) return;
    const bytes = Buffer.from(this.pending);
    this.pending = [];
    this.quietSeconds = 0;
    const text = bytes.toString('latin1');
    this.output += text.slice(0, MAX_KEPT_OUTPUT - this.output.length);
    if (this.boot.plan.killOnFailure && !this.failure) this.watchForFailure(text);
    this.onOutput?.(bytes);
  }

  private watchForFailure(fresh: string): void {
    const text = this.lastLine + fresh;
    this.lastLine = text.slice(text.lastIndexOf('\n') + 1).slice(-MAX_LINE_LENGTH);
    const sign = /Kernel PANIC|User process ABORT|FAILED/.exec(text)?.[0];
    if (!sign) return;
    this.failure = {
      cause: sign === 'FAILED' ? 'test failure' : sign.toLowerCase(),
      deadline: this.stopwatch.seconds + FAILURE_GRACE_SECONDS,
    };
  }
}
