import { fromBcd, toBcd } from './bcd';

const CONTROL_BCD = 0x01;
const ACCESS_LOW = 1;
const ACCESS_HIGH = 2;
const ACCESS_BOTH = 3;
const STATUS_OUT = 0x80;
const STATUS_NULL_COUNT = 0x40;

const INTERRUPT_ON_TERMINAL_COUNT = 0;
const ONE_SHOT = 1;
const RATE_GENERATOR = 2;
const SQUARE_WAVE = 3;
const HARDWARE_STROBE = 5;

export interface PitCounterState {
  /** The low six bits of the control word: access, mode and BCD. */
  control: number;
  /** The initial count; 0 until one has been written. */
  count: number;
  /** When counting began, in ticks of the input clock; undefined while it waits for the gate. */
  start: number | undefined;
  /** When the gate stopped the count. */
  pausedAt: number | undefined;
  gate: boolean;
  writtenLow: number | undefined;
  readHighNext: boolean;
  latchedCount: number | undefined;
  latchedStatus: number | undefined;
}

/** One counter of the 8254. Nothing counts: its value and output are worked out from the time. */
export class PitCounter {
  state: PitCounterState = {
    control: ACCESS_BOTH << 4,
    count: 0,
    start: undefined,
    pausedAt: undefined,
    gate: true,
    writtenLow: undefined,
    readHighNext: false,
    latchedCount: undefined,
    latchedStatus: undefined,
  };

  constructor(
    /** The time, in ticks of the input clock. */
    private readonly now: () => number,
  ) {}

  get periodic(): boolean {
    return this.mode === RATE_GENERATOR || this.mode === SQUARE_WAVE;
  }

  /** When OUT first rises, in ticks of the input clock. */
  get firstRisingEdge(): number {
    const { start, count } = this.state;
    if (start === undefined) return Infinity;
    return start + count + (this.mode > SQUARE_WAVE ? 1 : 0);
  }

  get out(): boolean {
    const { count, start, gate } = this.state;
    if (start === undefined) return this.mode !== INTERRUPT_ON_TERMINAL_COUNT;
    const elapsed = this.elapsed();
    switch (this.mode) {
      case INTERRUPT_ON_TERMINAL_COUNT:
      case ONE_SHOT:
        return elapsed >= count;
      case RATE_GENERATOR:
        return !gate || elapsed % count !== count - 1;
      case SQUARE_WAVE:
        return !gate || elapsed % count < (count + 1) >> 1;
      default:
        return elapsed !== count;
    }
  }

  writeControl(control: number): void {
    const { state } = this;
    state.control = control & 0x3f;
    state.count = 0;
    state.start = state.writtenLow = state.latchedCount = state.latchedStatus = undefined;
    state.readHighNext = false;
  }

  /** Returns whether the byte changed when OUT next rises. */
  write(byte: number): boolean {
    const { state } = this;
    if (this.access === ACCESS_BOTH && state.writtenLow === undefined) {
      state.writtenLow = byte;
      // Only in mode 0 does the first byte stop the count and set OUT low.
      if (this.mode !== INTERRUPT_ON_TERMINAL_COUNT) return false;
      state.start = undefined;
      return true;
    }
    const written = this.access === ACCESS_LOW ? byte : (byte << 8) | (state.writtenLow ?? 0);
    state.writtenLow = undefined;
    state.count = (state.control & CONTROL_BCD ? fromBcd(written) : written) || this.modulus;
    state.start = this.triggeredByGate ? undefined : this.now();
    state.pausedAt = state.gate ? undefined : state.start;
    return true;
  }

  read(): number {
    const { state } = this;
    const status = state.latchedStatus;
    state.latchedStatus = undefined;
    if (status !== undefined) return status;
    const value = state.latchedCount ?? this.value();
    const high = this.access === ACCESS_HIGH || state.readHighNext;
    state.readHighNext = this.access === ACCESS_BOTH && !high;
    if (!state.readHighNext) state.latchedCount = undefined;
    return high ? value >> 8 : value & 0xff;
  }

  latchCount(): void {
    this.state.latchedCount ??= this.value();
  }

  latchStatus(): void {
    const { state } = this;
    state.latchedStatus ??=
      (this.out ? STATUS_OUT : 0) | (state.count === 0 ? STATUS_NULL_COUNT : 0) | state.control;
  }

  setGate(gate: boolean): void {
    const { state } = this;
    if (gate === state.gate) return;
    state.gate = gate;
    if (!gate) {
      if (!this.triggeredByGate) state.pausedAt = this.now();
      return;
    }
    if (state.count !== 0 && (this.triggeredByGate || state.start !== undefined)) {
      const restarts = this.triggeredByGate || this.periodic;
      state.start = this.now() - (restarts ? 0 : this.elapsed());
    }
    state.pausedAt = undefined;
  }

  private get access(): number {
    return this.state.control >> 4;
  }

  private get mode(): number {
    const mode = (this.state.control >> 1) & 7;
    return mode > HARDWARE_STROBE ? mode - 4 : mode;
  }

  private get triggeredByGate(): boolean {
    return this.mode === ONE_SHOT || this.mode === HARDWARE_STROBE;
  }

  private get modulus(): number {
    return this.state.control & CONTROL_BCD ? 10_000 : 0x10000;
  }

  private elapsed(): number {
    const { start, pausedAt } = this.state;
    return start === undefined ? 0 : Math.floor((pausedAt ?? this.now()) - start);
  }

  private value(): number {
    const { count, control } = this.state;
    if (count === 0) return 0;
    const counted = this.mode === SQUARE_WAVE ? 2 * this.elapsed() : this.elapsed();
    const left = count - (counted % (this.periodic ? count : this.modulus));
    const value = (left + this.modulus) % this.modulus;
    return control & CONTROL_BCD ? toBcd(value) : value;
  }
}
