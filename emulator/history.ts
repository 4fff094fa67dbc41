import { type Checkpoint, Checkpoints } from './checkpoints';
import type { Machine } from './machine';
import type { StopReason } from './stop-reason';

export const DEFAULT_HISTORY_BYTES = 256 << 20;
/** Steps of real work between checkpoints, which bounds the replay that a step back needs. */
const CHECKPOINT_INTERVAL = 4_000_000;
/** Steps between two chances to pause a search. */
const SEARCH_SLICE = 1_000_000;

/** State of an observer's that must match the machine's position. */
export interface TrackedState<Saved> {
  save(): Saved;
  restore(saved: Saved): void;
}

export interface HistoryOptions {
  maxBytes?: number;
  checkpointInterval?: number;
}

/** Something from outside, which a replay must do again at the same position. */
interface OutsideEvent {
  position: number;
  apply(): void;
}

/** Runs a machine so that it can go back: to a checkpoint, and from there forwards again. */
export class History {
  /** The furthest position reached. */
  frontier: number;
  /** Whether the steps being taken ran before, so that their output is a repeat. */
  replaying = false;
  /** Whether `seek` or `searchBack` is running, during which no stop is a real one. */
  seeking = false;
  private readonly checkpoints: Checkpoints;
  private readonly interval: number;
  private readonly tracked: TrackedState<unknown>[] = [];
  private readonly events: OutsideEvent[] = [];
  private appliedEvents = 0;
  private workSinceCheckpoint = 0;

  constructor(
    private readonly machine: Machine,
    options: HistoryOptions = {},
  ) {
    this.checkpoints = new Checkpoints(options.maxBytes ?? DEFAULT_HISTORY_BYTES);
    this.interval = options.checkpointInterval ?? CHECKPOINT_INTERVAL;
    this.frontier = machine.position;
  }

  /** The host memory that the checkpoints take. */
  get bytes(): number {
    return this.checkpoints.bytes;
  }

  track<Saved>(state: TrackedState<Saved>): void {
    if (this.checkpoints.first) throw new Error('State must be tracked before the first run.');
    this.tracked.push(state);
  }

  run(maxSteps: number, untilTime = Infinity): StopReason {
    const { machine } = this;
    const end = machine.position + maxSteps;
    this.begin();
    for (;;) {
      const start = machine.position;
      const skipped = machine.skippedSteps;
      const nextEvent = this.events[this.appliedEvents]?.position ?? Infinity;
      this.replaying = start < this.frontier;
      const limit = Math.min(end, nextEvent, this.replaying ? this.frontier : Infinity);
      const steps = Math.max(this.interval - this.workSinceCheckpoint, this.interval / 4);
      const stop = machine.run(Math.min(limit - start, Math.ceil(steps)), untilTime);
      this.frontier = Math.max(this.frontier, machine.position);
      this.workSinceCheckpoint += machine.position - start - (machine.skippedSteps - skipped);
      this.catchUp();
      if (this.workSinceCheckpoint >= this.interval) this.checkpointIfNeeded(start);
      if (stop.kind !== 'limit' || machine.position >= end || machine.clock.now >= untilTime) {
        return stop;
      }
    }
  }

  /** Serial input. In the past it starts a new future. */
  type(bytes: Uint8Array): void {
    const copy = bytes.slice();
    this.begin();
    this.machine.type(copy);
    this.record(() => this.machine.type(copy));
  }

  /** Changes registers or memory, which starts a new future. */
  edit(change: () => void): void {
    this.begin();
    change();
    const result = this.machine.save();
    this.record(() => this.machine.restore(result));
  }

  /** Observers are called on the way, but cannot stop it. */
  seek(position: number): void {
    const { machine } = this;
    const first = this.begin();
    const checkpoint = this.checkpoints.before(position) ?? first;
    if (position < machine.position || checkpoint.snapshot.position > machine.position) {
      this.restore(checkpoint);
    }
    this.replayTo(position, () => {});
  }

  /**
   * Goes to the last position before `before` at which an observer asks for a stop, or to the
   * start if there is none. It yields often, so that its caller can give up.
   */
  *searchBack(before: number): Generator<void, number | undefined> {
    const first = this.begin();
    for (let end = before - 1; ;) {
      const checkpoint = this.checkpoints.before(end - 1);
      if (!checkpoint) break;
      this.restore(checkpoint);
      let found: number | undefined;
      for (let moving = true; moving && this.machine.position < end;) {
        const sliceEnd = Math.min(end, this.machine.position + SEARCH_SLICE);
        moving = this.replayTo(sliceEnd, () => (found = this.machine.position));
        yield;
      }
      if (found !== undefined) {
        this.seek(found);
        return found;
      }
      end = checkpoint.snapshot.position;
    }
    this.restore(first);
    return undefined;
  }

  /** Returns false if the machine cannot get that far. */
  private replayTo(position: number, onRequest: () => void): boolean {
    const { machine } = this;
    this.seeking = true;
    try {
      while (machine.position < position) {
        const start = machine.position;
        if (this.run(position - start).kind === 'requested') onRequest();
        if (machine.position === start) return false;
      }
      return true;
    } finally {
      this.seeking = false;
    }
  }

  private begin(): Checkpoint {
    return this.checkpoints.first ?? this.addCheckpoint();
  }

  private record(apply: () => void): void {
    const { position } = this.machine;
    this.events.length = this.appliedEvents;
    this.checkpoints.truncate(position, this.appliedEvents);
    this.appliedEvents = this.events.push({ position, apply });
    this.frontier = position;
    this.replaying = false;
  }

  private catchUp(): void {
    const { position } = this.machine;
    while (this.events[this.appliedEvents]?.position <= position) {
      this.events[this.appliedEvents++].apply();
    }
    this.replaying = position < this.frontier;
  }

  /** A replay adds checkpoints only where thinning has left a gap. */
  private checkpointIfNeeded(sliceStart: number): void {
    const { position } = this.machine;
    const next = this.checkpoints.after(sliceStart)?.snapshot.position ?? Infinity;
    if (next - position > this.interval / 2) this.addCheckpoint();
    this.workSinceCheckpoint = 0;
  }

  private addCheckpoint(): Checkpoint {
    const checkpoint: Checkpoint = {
      snapshot: this.machine.save(),
      observerStates: this.tracked.map((state) => state.save()),
      eventCount: this.appliedEvents,
      bytes: 0,
    };
    this.checkpoints.add(checkpoint);
    return checkpoint;
  }

  private restore(checkpoint: Checkpoint): void {
    this.machine.restore(checkpoint.snapshot);
    this.tracked.forEach((state, at) => state.restore(checkpoint.observerStates[at]));
    this.appliedEvents = checkpoint.eventCount;
    this.workSinceCheckpoint = 0;
    this.catchUp();
  }
}
