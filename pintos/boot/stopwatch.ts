import type { Machine } from '../../emulator/machine';

/** Several times what QEMU reaches on the long course tests; see docs/launcher.md. */
export const REFERENCE_STEPS_PER_SECOND = 500e6;

/** A guest that works for less of a second than this is waiting. */
const WAITING_SHARE = 0.25;

/**
 * The seconds that `-T` counts. They come from the guest's clock alone, so a time-out repeats.
 * Waiting counts in full, and work counts as long as it would take QEMU.
 */
export class Stopwatch {
  seconds = 0;
  /** The guest seconds in a row, up to now, that were spent waiting. */
  waitingSeconds = 0;
  private laps = 0;
  private idleCycles = 0;

  constructor(private readonly machine: Pick<Machine, 'clock' | 'idleCycles'>) {}

  /** The clock cycle at which `lap` is due. */
  get nextLap(): number {
    return (this.laps + 1) * this.machine.clock.hz;
  }

  lap(): void {
    const { clock, idleCycles } = this.machine;
    const working = clock.hz - (idleCycles - this.idleCycles);
    const isWaiting = working < clock.hz * WAITING_SHARE;
    this.seconds += isWaiting ? 1 : Math.min(1, clock.hz / REFERENCE_STEPS_PER_SECOND);
    this.waitingSeconds = isWaiting ? this.waitingSeconds + 1 : 0;
    this.idleCycles = idleCycles;
    this.laps++;
  }
}
