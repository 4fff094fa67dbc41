const ICW1 = 0x10;
const ICW1_SINGLE = 0x02;
const ICW1_NEEDS_ICW4 = 0x01;
const ICW4_AUTO_EOI = 0x02;
const ICW4_SPECIAL_FULLY_NESTED = 0x10;
const OCW2_ROTATE = 0x80;
const OCW2_SPECIFIC = 0x40;
const OCW2_EOI = 0x20;
const OCW3 = 0x08;
const OCW3_SET_SPECIAL_MASK = 0x40;
const OCW3_SPECIAL_MASK = 0x20;
const OCW3_POLL = 0x04;
const OCW3_SELECT_REGISTER = 0x02;
const OCW3_READ_ISR = 0x01;
const POLL_REQUEST = 0x80;

export const NO_REQUEST = -1;

function initialState(): Pic8259State {
  return {
    lines: 0,
    irr: 0,
    isr: 0,
    imr: 0,
    icw1: 0,
    icw2: 0,
    icw3: 0,
    icw4: 0,
    nextIcw: 0,
    highestPriority: 0,
    rotateOnAutoEoi: false,
    specialMask: false,
    readIsr: false,
    poll: false,
  };
}

export interface Pic8259State {
  /** The levels of the eight inputs. */
  lines: number;
  irr: number;
  isr: number;
  imr: number;
  icw1: number;
  icw2: number;
  icw3: number;
  icw4: number;
  /** Which initialization word the data port takes next; 0 once it takes the mask. */
  nextIcw: number;
  highestPriority: number;
  rotateOnAutoEoi: boolean;
  specialMask: boolean;
  readIsr: boolean;
  poll: boolean;
}

/** One Intel 8259A interrupt controller, edge triggered as in every PC. */
export class Pic8259 {
  state = initialState();

  /** A rising edge requests an interrupt; the request is withdrawn when the line falls. */
  setLine(input: number, level: boolean): void {
    const { state } = this;
    const bit = 1 << input;
    if (level) {
      state.irr |= bit & ~state.lines;
      state.lines |= bit;
    } else {
      state.irr &= ~bit;
      state.lines &= ~bit;
    }
  }

  /** The input that would be served now, or NO_REQUEST. */
  request(): number {
    const { irr, imr, isr, icw3, icw4, specialMask, highestPriority } = this.state;
    const requests = irr & ~imr;
    if (requests === 0) return NO_REQUEST;
    const serving = specialMask ? isr & ~imr : isr;
    const reentrant = icw4 & ICW4_SPECIAL_FULLY_NESTED ? icw3 : 0;
    for (let rank = 0; rank < 8; rank++) {
      const input = (rank + highestPriority) & 7;
      const bit = 1 << input;
      if (requests & bit & (~serving | reentrant)) return input;
      if (serving & bit) break;
    }
    return NO_REQUEST;
  }

  /** Puts an input in service and returns its vector. */
  acknowledge(input: number): number {
    const { state } = this;
    state.irr &= ~(1 << input);
    if (!(state.icw4 & ICW4_AUTO_EOI)) state.isr |= 1 << input;
    else if (state.rotateOnAutoEoi) state.highestPriority = (input + 1) & 7;
    return this.vector(input);
  }

  vector(input: number): number {
    return (this.state.icw2 & 0xf8) | input;
  }

  read(a0: number): number {
    const { state } = this;
    if (state.poll) return this.readPoll();
    if (a0) return state.imr;
    return state.readIsr ? state.isr : state.irr;
  }

  write(a0: number, value: number): void {
    if (a0) this.writeData(value);
    else if (value & ICW1) this.writeIcw1(value);
    else if (value & OCW3) this.writeOcw3(value);
    else this.writeOcw2(value);
  }

  private readPoll(): number {
    this.state.poll = false;
    const input = this.request();
    if (input === NO_REQUEST) return 0;
    this.acknowledge(input);
    return POLL_REQUEST | input;
  }

  private writeIcw1(icw1: number): void {
    // The chip would wait for a new edge. We keep raised lines as requests, so that a key pressed
    // during boot is not lost.
    const { lines } = this.state;
    this.state = { ...initialState(), lines, irr: lines, icw1, nextIcw: 2 };
  }

  private writeData(value: number): void {
    const { state } = this;
    const afterIcw3 = state.icw1 & ICW1_NEEDS_ICW4 ? 4 : 0;
    switch (state.nextIcw) {
      case 2:
        state.icw2 = value;
        state.nextIcw = state.icw1 & ICW1_SINGLE ? afterIcw3 : 3;
        break;
      case 3:
        state.icw3 = value;
        state.nextIcw = afterIcw3;
        break;
      case 4:
        state.icw4 = value;
        state.nextIcw = 0;
        break;
      default:
        state.imr = value;
    }
  }

  private writeOcw2(value: number): void {
    const { state } = this;
    if (!(value & (OCW2_SPECIFIC | OCW2_EOI))) {
      state.rotateOnAutoEoi = (value & OCW2_ROTATE) !== 0;
      return;
    }
    const input = value & OCW2_SPECIFIC ? value & 7 : this.highestInService();
    if (input === NO_REQUEST) return;
    if (value & OCW2_EOI) state.isr &= ~(1 << input);
    if (value & OCW2_ROTATE) state.highestPriority = (input + 1) & 7;
  }

  private writeOcw3(value: number): void {
    const { state } = this;
    state.poll = (value & OCW3_POLL) !== 0;
    if (value & OCW3_SELECT_REGISTER) state.readIsr = (value & OCW3_READ_ISR) !== 0;
    if (value & OCW3_SET_SPECIAL_MASK) state.specialMask = (value & OCW3_SPECIAL_MASK) !== 0;
  }

  private highestInService(): number {
    const { isr, imr, specialMask, highestPriority } = this.state;
    const serving = specialMask ? isr & ~imr : isr;
    for (let rank = 0; rank < 8; rank++) {
      const input = (rank + highestPriority) & 7;
      if (serving & (1 << input)) return input;
    }
    return NO_REQUEST;
  }
}
