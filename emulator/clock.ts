/** A one-shot timer on the virtual clock. */
export class Alarm {
  /** When it rings, or Infinity while it is off. */
  time = Infinity;

  constructor(
    private readonly clock: Clock,
    readonly ring: () => void,
  ) {}

  set(time: number): void {
    this.time = Math.ceil(time);
    this.clock.findNextAlarm();
  }

  cancel(): void {
    this.set(Infinity);
  }
}

export interface ClockState {
  skipped: number;
  alarms: number[];
}

/** The machine's only source of time. One cycle passes for each step of the processor. */
export class Clock {
  nextAlarmTime = Infinity;
  /** Cycles that passed while the processor was halted. */
  skipped = 0;
  private readonly alarms: Alarm[] = [];

  constructor(
    /** Cycles in one guest second. */
    readonly hz: number,
    private readonly steps: () => number,
  ) {}

  get now(): number {
    return this.steps() + this.skipped;
  }

  /** Devices create their alarms when they are built; snapshots then include them. */
  createAlarm(ring: () => void): Alarm {
    const alarm = new Alarm(this, ring);
    this.alarms.push(alarm);
    return alarm;
  }

  ringDueAlarms(): void {
    const now = this.now;
    while (this.nextAlarmTime <= now) {
      for (const alarm of this.alarms) {
        if (alarm.time !== this.nextAlarmTime) continue;
        alarm.cancel();
        alarm.ring();
        break;
      }
    }
  }

  findNextAlarm(): void {
    let next = Infinity;
    for (const alarm of this.alarms) if (alarm.time < next) next = alarm.time;
    this.nextAlarmTime = next;
  }

  save(): ClockState {
    return { skipped: this.skipped, alarms: this.alarms.map((alarm) => alarm.time) };
  }

  restore(state: ClockState): void {
    this.skipped = state.skipped;
    this.alarms.forEach((alarm, index) => (alarm.time = state.alarms[index]));
    this.findNextAlarm();
  }
}
