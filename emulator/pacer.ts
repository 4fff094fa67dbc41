import type { Clock } from './clock';

/** How far the guest may run ahead of the host before it waits. */
const LEAD_MS = 20;

/** Keeps guest time from passing faster than the host's. It only tells when to wait. */
export class Pacer {
  /** The host's time at which the guest's clock would have read zero. */
  private origin = 0;

  constructor(
    private readonly clock: Clock,
    private readonly hostMs: () => number,
  ) {
    this.reset();
  }

  /** Call after a stop, a jump in time, or a stretch that was not paced. */
  reset(): void {
    this.origin = this.hostMs() - this.guestMs();
  }

  /** The time on the guest's clock that the next slice may run to. */
  horizon(): number {
    // A guest that fell behind does not make up for it, or its next sleep would be short.
    if (this.aheadMs() < -LEAD_MS) this.reset();
    return Math.ceil(((this.hostMs() - this.origin + LEAD_MS) * this.clock.hz) / 1000);
  }

  delayMs(): number {
    return Math.max(0, Math.floor(this.aheadMs()));
  }

  private aheadMs(): number {
    return this.guestMs() - (this.hostMs() - this.origin);
  }

  private guestMs(): number {
    return (this.clock.now / this.clock.hz) * 1000;
  }
}
