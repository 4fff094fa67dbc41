import type { History } from '../../emulator/history';
import type { Machine } from '../../emulator/machine';
import type { Stop } from './stop';

/** An observer's wish to stop. */
export interface Hit {
  stop: Stop;
  /** An earlier position to show: that of the instruction that caused it. */
  showAt?: number;
  /** The same, but only when running backwards. */
  showBackwardsAt?: number;
  /** For a hit that can be judged only once its step is over. */
  confirm?(counting: boolean): Stop | undefined;
}

export type Direction = 'forwards' | 'backwards' | 'muted';

/** A backwards search ends at its latest hit; a few more cover those in the neighbouring steps. */
const HITS_KEPT = 16;

/** Gathers the hits of breakpoints and plug-ins, and stops the machine for them. */
export class Hits {
  direction: Direction = 'forwards';
  /** The position of an exception that was just shown, and must not stop the run again. */
  shownException: number | undefined;
  private hits: (Hit & { position: number })[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly history: History,
  ) {}

  /** Whether a hit would be heard now. */
  get listening(): boolean {
    return this.direction === 'backwards' || this.counting;
  }

  /** Whether hit counts and log points act now. */
  get counting(): boolean {
    return this.direction === 'forwards' && !this.history.seeking;
  }

  /** Whether the machine is somewhere in the past only in order to find something. */
  get searching(): boolean {
    return this.direction !== 'forwards';
  }

  get any(): boolean {
    return this.hits.length > 0;
  }

  raise(hit: Hit): void {
    if (!this.listening) return;
    if (this.counting && hit.showAt !== undefined && hit.showAt === this.shownException) return;
    this.hits.push({ ...hit, position: this.machine.position });
    if (this.hits.length > 2 * HITS_KEPT) {
      this.hits = this.hits.sort((a, b) => a.position - b.position).slice(-HITS_KEPT);
    }
    this.machine.requestStop();
  }

  /** Runs a motion with hits heard in another way. */
  *during<T, R>(direction: Direction, motion: Generator<T, R, void>): Generator<T, R, void> {
    const before = this.direction;
    this.direction = direction;
    try {
      return yield* motion;
    } finally {
      this.direction = before;
      this.hits = [];
    }
  }

  /** Makes one stop of the hits that stopped the machine here, and moves to where it is shown. */
  settle(): Stop | undefined {
    const backwards = this.direction === 'backwards';
    let hits = this.hits.splice(0);
    if (backwards) {
      const here = hits.filter((hit) => hit.position === this.machine.position && !isDuring(hit));
      hits = here.length > 0 ? here : hits.filter((h) => h.position === this.machine.position - 1);
    }
    const confirmed = hits.flatMap((hit) => {
      const stop = hit.confirm ? hit.confirm(!backwards) : hit.stop;
      return stop ? [{ ...hit, stop }] : [];
    });
    const first = confirmed.find((hit) => hit.stop.exception) ?? confirmed.at(0);
    if (!first) return undefined;
    const showAt = first.showAt ?? (backwards ? first.showBackwardsAt : undefined);
    if (showAt !== undefined && showAt < this.machine.position) this.seekQuietly(showAt);
    if (first.stop.exception) return first.stop;
    const ids = confirmed.flatMap((hit) => hit.stop.breakpointIds ?? []);
    return { ...first.stop, breakpointIds: [...new Set(ids)] };
  }

  /** Forgets the hits at arrival here, which the user has seen, and keeps those of the last step. */
  dropArrivals(): void {
    this.hits = this.hits.filter(isDuring);
  }

  seekQuietly(position: number): void {
    const before = this.direction;
    this.direction = 'muted';
    try {
      this.history.seek(position);
    } finally {
      this.direction = before;
    }
  }
}

/** Raised in the middle of a step, so that the machine stops one position later. */
function isDuring(hit: Hit & { position: number }): boolean {
  return (hit.showAt ?? hit.showBackwardsAt) === hit.position;
}
