import type { Alarm, Clock } from '../clock';
import type { InterruptLine } from './board-host';
import { NO_INPUT, withAllArrived, withoutFirst, withSent, type InputQueue } from './input-queue';

const RBR_THR = 0;
const IER = 1;
const IIR_FCR = 2;
const LCR = 3;
const MCR = 4;
const LSR = 5;
const MSR = 6;

const IER_RECEIVED = 0x01;
const IER_THRE = 0x02;
const IIR_NONE = 0x01;
const IIR_THRE = 0x02;
const IIR_RECEIVED = 0x04;
const IIR_FIFOS_ENABLED = 0xc0;
const FCR_ENABLE = 0x01;
const FCR_CLEAR_RECEIVER = 0x02;
const LCR_DLAB = 0x80;
const MCR_OUT2 = 0x08;
const MCR_LOOP = 0x10;
const LSR_DR = 0x01;
const FIFO_SIZE = 16;

/** THRE and TEMT: bytes leave at once, so the transmitter is always empty. */
export const LSR_IDLE = 0x60;
/** DCD, DSR and CTS: a terminal is attached. */
export const MSR_CONNECTED = 0xb0;

export interface Uart16550State {
  ier: number;
  lcr: number;
  mcr: number;
  scr: number;
  dll: number;
  dlm: number;
  fifosEnabled: boolean;
  threPending: boolean;
  /** The guest has programmed the port itself, not only through the BIOS. */
  setUp: boolean;
  /** LSR has told the guest of the byte that is now first in the input. */
  announced: boolean;
  input: InputQueue;
  loopedBack: readonly number[];
}

/**
 * The 16550 serial port. Typed bytes wait outside the chip and leave the queue only when the guest
 * means to read one, so neither a FIFO reset nor a read that drains the port at boot loses any.
 */
export class Uart16550 {
  state: Uart16550State = {
    ier: 0,
    lcr: 0,
    mcr: MCR_OUT2,
    scr: 0,
    dll: 12,
    dlm: 0,
    fifosEnabled: false,
    threPending: false,
    setUp: false,
    announced: false,
    input: NO_INPUT,
    loopedBack: [],
  };
  private readonly arrival: Alarm;

  constructor(
    private readonly clock: Clock,
    private readonly setInterrupt: InterruptLine,
    private readonly output: (byte: number) => void,
  ) {
    this.arrival = clock.createAlarm(() => {
      this.state.input = withAllArrived(this.state.input);
      this.updateInterrupt();
    });
  }

  type(bytes: Uint8Array): void {
    this.state.input = withSent(this.state.input, bytes);
    this.arrival.set(this.clock.now + 1);
  }

  read(register: number): number {
    const { state } = this;
    switch (register) {
      case RBR_THR:
        return state.lcr & LCR_DLAB ? state.dll : this.receive();
      case IER:
        return state.lcr & LCR_DLAB ? state.dlm : state.ier;
      case IIR_FCR:
        return this.readIir();
      case LCR:
        return state.lcr;
      case MCR:
        return state.mcr;
      case LSR:
        state.announced = this.dataReady();
        return state.announced ? LSR_IDLE | LSR_DR : LSR_IDLE;
      case MSR:
        return state.mcr & MCR_LOOP ? loopedModemStatus(state.mcr) : MSR_CONNECTED;
      default:
        return state.scr;
    }
  }

  write(register: number, value: number): void {
    const { state } = this;
    switch (register) {
      case RBR_THR:
        if (state.lcr & LCR_DLAB) state.dll = value;
        else this.transmit(value);
        break;
      case IER:
        if (state.lcr & LCR_DLAB) state.dlm = value;
        else this.writeIer(value);
        break;
      case IIR_FCR:
        this.writeFcr(value);
        break;
      case LCR:
        state.lcr = value;
        state.setUp = true;
        break;
      case MCR:
        state.mcr = value & 0x1f;
        break;
      case LSR:
      case MSR:
        break;
      default:
        state.scr = value;
    }
    this.updateInterrupt();
  }

  private writeIer(value: number): void {
    const { state } = this;
    if (value & ~state.ier & IER_THRE) state.threPending = true;
    if (value & IER_RECEIVED) state.setUp = true;
    state.ier = value & 0x0f;
  }

  /** Section 8.5: a change of mode empties the FIFO, and the other bits count only beside FCR0. */
  private writeFcr(value: number): void {
    const { state } = this;
    const enabled = (value & FCR_ENABLE) !== 0;
    if (enabled !== state.fifosEnabled || (enabled && value & FCR_CLEAR_RECEIVER)) {
      state.loopedBack = [];
    }
    state.fifosEnabled = enabled;
  }

  private transmit(byte: number): void {
    const { state } = this;
    // The line falls and rises again: that edge is the next interrupt.
    state.threPending = false;
    this.updateInterrupt();
    state.threPending = true;
    if (!(state.mcr & MCR_LOOP)) this.output(byte);
    else if (!state.fifosEnabled) state.loopedBack = [byte];
    else if (state.loopedBack.length < FIFO_SIZE) state.loopedBack = [...state.loopedBack, byte];
  }

  private receive(): number {
    const { state } = this;
    let byte = 0;
    if (state.loopedBack.length > 0) {
      byte = state.loopedBack[0];
      state.loopedBack = state.loopedBack.slice(1);
    } else if (this.dataReady() && (state.announced || state.ier & IER_RECEIVED)) {
      byte = state.input.bytes[0];
      state.input = withoutFirst(state.input);
    }
    state.announced = false;
    // Each byte gives an edge of its own, for drivers that read one byte per interrupt.
    this.setInterrupt(false);
    this.updateInterrupt();
    return byte;
  }

  private readIir(): number {
    const cause = this.interruptCause();
    if (cause === IIR_THRE) {
      this.state.threPending = false;
      this.updateInterrupt();
    }
    return this.state.fifosEnabled ? cause | IIR_FIFOS_ENABLED : cause;
  }

  private dataReady(): boolean {
    const { loopedBack, setUp, mcr, input } = this.state;
    return loopedBack.length > 0 || (input.arrived > 0 && setUp && !(mcr & MCR_LOOP));
  }

  private interruptCause(): number {
    const { ier, threPending } = this.state;
    if (ier & IER_RECEIVED && this.dataReady()) return IIR_RECEIVED;
    return ier & IER_THRE && threPending ? IIR_THRE : IIR_NONE;
  }

  /** As under QEMU, OUT2 does not gate the line. */
  private updateInterrupt(): void {
    this.setInterrupt(this.interruptCause() !== IIR_NONE);
  }
}

/** In loop mode OUT2, OUT1, DTR and RTS come back as DCD, RI, DSR and CTS. */
function loopedModemStatus(mcr: number): number {
  return ((mcr & 0x0c) << 4) | ((mcr & 0x01) << 5) | ((mcr & 0x02) << 3);
}
