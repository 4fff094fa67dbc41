import type { Alarm, Clock } from '../clock';
import { jitter } from './jitter';
import { PitCounter, type PitCounterState } from './pit-counter';

export const PIT_HZ = 1_193_182;

const CONTROL_REGISTER = 3;
const SELECT_READ_BACK = 3;
const ACCESS_MASK = 0x30;
const READ_BACK_NO_COUNT = 0x20;
const READ_BACK_NO_STATUS = 0x10;

const SPEAKER_GATE = 0x01;
const SPEAKER_DATA = 0x02;
const REFRESH_TOGGLE = 0x10;
const COUNTER_2_OUT = 0x20;
const TICKS_PER_REFRESH = 18;

/**
 * With a seed, each tick is late by up to this part of a period. Ticks are then 0.1 to 1.9 periods
 * apart, and the delays do not add up, so the mean rate stays.
 */
const MAX_JITTER = 0.9;

export interface Pit8254State {
  counters: PitCounterState[];
  speakerData: number;
}

/** The Intel 8254 timer, and the speaker port through which a PC reaches counter 2. */
export class Pit8254 {
  private readonly counters: PitCounter[];
  private readonly alarm: Alarm;
  private readonly cyclesPerTick: number;
  private speakerData = 0;

  constructor(
    private readonly clock: Clock,
    private readonly seed: number | undefined,
    interrupt: () => void,
  ) {
    this.cyclesPerTick = clock.hz / PIT_HZ;
    this.counters = [0, 1, 2].map(() => new PitCounter(() => this.now()));
    this.counters[2].setGate(false);
    this.alarm = clock.createAlarm(interrupt);
  }

  /** Sets the alarm for the next rising edge of counter 0. It rings once. */
  scheduleInterrupt(): void {
    const counter = this.counters[0];
    const first = counter.firstRisingEdge * this.cyclesPerTick;
    const now = this.clock.now;
    if (!counter.periodic || first === Infinity) {
      this.alarm.set(first > now ? first : Infinity);
      return;
    }
    const period = counter.state.count * this.cyclesPerTick;
    for (let edge = Math.max(0, Math.floor((now - first) / period)); ; edge++) {
      const delay = this.seed === undefined ? 0 : MAX_JITTER * jitter(this.seed, edge);
      const time = first + (edge + delay) * period;
      if (time <= now) continue;
      this.alarm.set(time);
      return;
    }
  }

  read(register: number): number {
    return register === CONTROL_REGISTER ? 0 : this.counters[register].read();
  }

  write(register: number, value: number): void {
    if (register === CONTROL_REGISTER) this.writeControl(value);
    else if (this.counters[register].write(value) && register === 0) this.scheduleInterrupt();
  }

  readSpeakerPort(): number {
    const counter = this.counters[2];
    return (
      (counter.state.gate ? SPEAKER_GATE : 0) |
      this.speakerData |
      (Math.floor(this.now() / TICKS_PER_REFRESH) % 2 ? REFRESH_TOGGLE : 0) |
      (counter.out ? COUNTER_2_OUT : 0)
    );
  }

  writeSpeakerPort(value: number): void {
    this.counters[2].setGate((value & SPEAKER_GATE) !== 0);
    this.speakerData = value & SPEAKER_DATA;
  }

  save(): Pit8254State {
    const counters = this.counters.map((counter) => ({ ...counter.state }));
    return { counters, speakerData: this.speakerData };
  }

  restore(state: Pit8254State): void {
    this.counters.forEach((counter, index) => (counter.state = { ...state.counters[index] }));
    this.speakerData = state.speakerData;
  }

  private now(): number {
    return this.clock.now / this.cyclesPerTick;
  }

  private writeControl(value: number): void {
    const select = value >> 6;
    if (select === SELECT_READ_BACK) {
      this.readBack(value);
    } else if (value & ACCESS_MASK) {
      this.counters[select].writeControl(value);
      if (select === 0) this.alarm.cancel();
    } else {
      this.counters[select].latchCount();
    }
  }

  private readBack(command: number): void {
    this.counters.forEach((counter, index) => {
      if (!(command & (2 << index))) return;
      if (!(command & READ_BACK_NO_COUNT)) counter.latchCount();
      if (!(command & READ_BACK_NO_STATUS)) counter.latchStatus();
    });
  }
}
