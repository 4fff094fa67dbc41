import type { StopReason } from '../../emulator/machine';
import { messageOf, UserError } from '../../pintos/user-error';
import { stopAtSyscall } from '../breakpoints/nth-syscall';
import { errors, notices } from '../errors';
import { runToEntry } from '../stepping/forwards';
import type { Debuggee } from './debuggee';
import { describeEnding } from './endings';
import { onlyProcessWaitSpins } from './idle';
import { Pacing } from './pacing';
import { Runner, type RunnerHost } from './runner';
import type { Motion, Stop } from './stop';

const PROGRESS_MS = 100;
/** Guest time in which the console's queue surely drains. */
const QUIET_SECONDS = 0.1;

/** The life of a run: running, stopped or ended, and the way from one to another. */
export class Execution implements RunnerHost {
  /** Set while the machine stands still and can be inspected. */
  currentStop: Stop | undefined;
  private readonly runner: Runner;
  private readonly pacing: Pacing;
  private closed = false;
  private lastProgress = 0;
  private shownEnding: number | undefined;
  private idleSince: { seconds: number; printed: number } | undefined;
  private saidIdle = false;
  private showedScreen = false;

  constructor(private readonly debuggee: Debuggee) {
    const { machine, history, hits, kernel, launch } = debuggee;
    this.pacing = new Pacing(kernel, history, launch.unpacedSeconds);
    this.runner = new Runner(machine, history, hits, this.pacing, this);
  }

  get running(): boolean {
    return this.runner.running;
  }

  get seconds(): number {
    const { clock } = this.debuggee.machine;
    return clock.now / clock.hz;
  }

  start(): void {
    const { attributes, debugging, kernel } = this.debuggee;
    if (debugging && attributes.stopAtSyscall)
      stopAtSyscall(this.debuggee, attributes.stopAtSyscall);
    this.resume(attributes.stopOnEntry && debugging ? runToEntry(kernel) : undefined);
  }

  resume(motion?: Motion): void {
    if (this.closed) throw errors.notLaunched();
    const { hits, machine, breakpoints } = this.debuggee;
    hits.shownException = this.currentStop?.exception ? machine.position : undefined;
    if (!this.currentStop?.exception) this.shownEnding = undefined;
    breakpoints.leaveStop();
    this.currentStop = undefined;
    this.idleSince = undefined;
    this.runner.resume(motion);
  }

  pause(): void {
    if (!this.runner.running) return;
    this.runner.halt();
    this.stopped({ cause: 'pause', description: 'Paused' });
  }

  type(text: string): void {
    if (this.closed || text === '') return;
    // A search through the past is no place for a key, so it waits until the search is over.
    if (this.debuggee.hits.searching) {
      setTimeout(() => this.type(text), PROGRESS_MS);
      return;
    }
    this.debuggee.history.type(Buffer.from(text));
    this.runner.wake();
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.currentStop = undefined;
    this.runner.halt();
    try {
      for (const plugin of this.debuggee.plugins) plugin.dispose?.();
    } finally {
      this.debuggee.boot.close();
    }
  }

  stopped(stop: Stop): void {
    this.currentStop = stop;
    this.debuggee.entryValues.arriveAt(stop);
    this.debuggee.console.flush();
    this.debuggee.listener.stopped(stop);
    this.reportProgress(true);
  }

  halted(reason: StopReason): void {
    const { debuggee } = this;
    debuggee.console.flush();
    this.showUnseenScreen();
    const ending = describeEnding(reason);
    if (this.shownEnding !== debuggee.machine.position) {
      const exception = debuggee.plugins
        .map((plugin) => plugin.onEnding?.(reason))
        .find((stop) => stop && debuggee.isFilterOn(stop.filter));
      const stop: Stop | undefined = exception ? { cause: 'exception', exception } : ending.stop;
      if (stop && debuggee.debugging) {
        this.shownEnding = debuggee.machine.position;
        this.runner.halt();
        if (exception?.showAt !== undefined) this.showEndingAt(exception.showAt);
        return this.stopped(stop);
      }
    }
    if (reason.kind === 'waiting') return this.reportProgress(true);
    if (ending.message) debuggee.print(ending.message);
    this.end(ending.exitCode);
  }

  turnEnded(): number {
    const { console, hits, launch, warnings } = this.debuggee;
    console.flush();
    const isDue = performance.now() - this.lastProgress >= PROGRESS_MS;
    if (!isDue || hits.searching || this.pacing.isBooting) return console.delayMs();
    this.reportProgress(false);
    this.debuggee.listener.progressed();
    const limit = launch.plan.timeoutSeconds;
    if (limit && this.seconds > limit) warnings.say(notices.timeLimit(limit));
    return this.hasGoneIdle() ? Infinity : console.delayMs();
  }

  failed(error: unknown): void {
    const message = messageOf(error);
    const text = error instanceof UserError ? message : notices.internalError(message);
    this.debuggee.print(text, { category: 'important' });
    try {
      if (this.debuggee.debugging) return this.stopped({ cause: 'pause', description: text });
    } catch {
      // What stopped the run, such as corrupt debug information, also keeps us from showing it.
    }
    this.end(1);
  }

  /** A kernel that dies before its serial port works leaves its last words on the screen. */
  private showUnseenScreen(): void {
    const { machine, console } = this.debuggee;
    const screen = machine.board.screenText().trimEnd();
    if (this.showedScreen || screen.replace(/\s/g, '').length <= console.total) return;
    this.showedScreen = true;
    this.debuggee.print(notices.unseenScreen(screen));
  }

  private showEndingAt(position: number): void {
    if (position < this.debuggee.machine.position) this.debuggee.history.seek(position);
  }

  private reportProgress(stopped: boolean): void {
    this.lastProgress = performance.now();
    for (const plugin of this.debuggee.plugins) plugin.onProgress?.(stopped);
  }

  private hasGoneIdle(): boolean {
    const { debuggee, idleSince, seconds } = this;
    const printed = debuggee.console.total;
    const spins = onlyProcessWaitSpins(debuggee.kernel);
    if (!spins || idleSince?.printed !== printed) {
      this.idleSince = spins ? { seconds, printed } : undefined;
      return false;
    }
    if (seconds - idleSince.seconds < QUIET_SECONDS) return false;
    if (!this.saidIdle) {
      this.saidIdle = true;
      for (const plugin of debuggee.plugins) plugin.onIdle?.();
      debuggee.print(notices.processWaitSpins);
      debuggee.sendEvent('pintos/idle', { message: notices.processWaitSpins });
    }
    return true;
  }

  private end(exitCode: number): void {
    const { debuggee } = this;
    debuggee.console.finish();
    for (const { error } of debuggee.boot.fetchFiles()) {
      if (error) debuggee.print(error, { category: 'stderr' });
    }
    this.reportProgress(true);
    this.close();
    debuggee.listener.ended(exitCode);
  }
}
