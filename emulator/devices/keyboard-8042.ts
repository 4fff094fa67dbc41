import type { Alarm, Clock } from '../clock';
import type { InterruptLine } from './board-host';
import { NO_INPUT, withAllArrived, withoutFirst, withSent, type InputQueue } from './input-queue';

const STATUS_OUTPUT_FULL = 0x01;
/** Self-test passed, last write was a command, keyboard not locked. */
const STATUS_IDLE = 0x1c;

const READ_CONFIGURATION = 0x20;
const WRITE_CONFIGURATION = 0x60;
const SELF_TEST = 0xaa;
const INTERFACE_TEST = 0xab;
const DISABLE_KEYBOARD = 0xad;
const ENABLE_KEYBOARD = 0xae;
const READ_OUTPUT_PORT = 0xd0;
const WRITE_OUTPUT_PORT = 0xd1;
const WRITE_OUTPUT_BUFFER = 0xd2;
const WRITE_MOUSE = 0xd4;
const PULSE_OUTPUT_PORT = 0xf0;
const SELF_TEST_PASSED = 0x55;

const CONFIGURATION_INTERRUPT = 0x01;
const CONFIGURATION_DISABLED = 0x10;
/** As a BIOS leaves it: interrupt on, mouse off, scan codes translated to set 1. */
const CONFIGURATION_AT_BOOT = 0x61;
const OUTPUT_PORT_NOT_RESET = 0x01;
const OUTPUT_PORT_AT_BOOT = 0xcf;

const KEYBOARD_ACK = 0xfa;
const KEYBOARD_REPLIES: Record<number, number[] | undefined> = {
  0xee: [0xee], // Echo
  0xf2: [KEYBOARD_ACK, 0xab, 0x41], // Identify
  0xff: [KEYBOARD_ACK, 0xaa], // Reset
};
const MAX_REPLIES = 16;

export interface Keyboard8042State {
  configuration: number;
  outputPort: number;
  /** The command that waits for a byte on the data port, or 0. */
  command: number;
  lastRead: number;
  replies: readonly number[];
  keys: InputQueue;
}

/** The 8042 controller and its keyboard. Commands for A20 are accepted; the line is always on. */
export class Keyboard8042 {
  state: Keyboard8042State = {
    configuration: CONFIGURATION_AT_BOOT,
    outputPort: OUTPUT_PORT_AT_BOOT,
    command: 0,
    lastRead: 0,
    replies: [],
    keys: NO_INPUT,
  };
  private readonly arrival: Alarm;

  constructor(
    private readonly clock: Clock,
    private readonly setInterrupt: InterruptLine,
    private readonly reset: () => void,
  ) {
    this.arrival = clock.createAlarm(() => {
      this.state.keys = withAllArrived(this.state.keys);
      this.updateInterrupt();
    });
  }

  press(scancodes: Uint8Array): void {
    this.state.keys = withSent(this.state.keys, scancodes);
    this.arrival.set(this.clock.now + 1);
  }

  readStatus(): number {
    return this.outputFull() ? STATUS_IDLE | STATUS_OUTPUT_FULL : STATUS_IDLE;
  }

  readData(): number {
    const { state } = this;
    if (state.replies.length > 0) {
      state.lastRead = state.replies[0];
      state.replies = state.replies.slice(1);
    } else if (this.outputFull()) {
      state.lastRead = state.keys.bytes[0];
      state.keys = withoutFirst(state.keys);
    }
    this.setInterrupt(false);
    this.updateInterrupt();
    return state.lastRead;
  }

  writeCommand(command: number): void {
    const { state } = this;
    state.command = 0;
    switch (command) {
      case READ_CONFIGURATION:
        this.reply([state.configuration]);
        break;
      case SELF_TEST:
        this.reply([SELF_TEST_PASSED]);
        break;
      case INTERFACE_TEST:
        this.reply([0]);
        break;
      case DISABLE_KEYBOARD:
        state.configuration |= CONFIGURATION_DISABLED;
        break;
      case ENABLE_KEYBOARD:
        state.configuration &= ~CONFIGURATION_DISABLED;
        break;
      case READ_OUTPUT_PORT:
        this.reply([state.outputPort]);
        break;
      case WRITE_CONFIGURATION:
      case WRITE_OUTPUT_PORT:
      case WRITE_OUTPUT_BUFFER:
      case WRITE_MOUSE:
        state.command = command;
        break;
      default:
        if (command >= PULSE_OUTPUT_PORT && !(command & OUTPUT_PORT_NOT_RESET)) this.reset();
    }
    this.updateInterrupt();
  }

  writeData(value: number): void {
    const { state } = this;
    switch (state.command) {
      case WRITE_CONFIGURATION:
        state.configuration = value;
        break;
      case WRITE_OUTPUT_PORT:
        state.outputPort = value;
        if (!(value & OUTPUT_PORT_NOT_RESET)) this.reset();
        break;
      case WRITE_OUTPUT_BUFFER:
        this.reply([value]);
        break;
      case WRITE_MOUSE:
        break;
      default:
        this.reply(KEYBOARD_REPLIES[value] ?? [KEYBOARD_ACK]);
    }
    state.command = 0;
    this.updateInterrupt();
  }

  private reply(bytes: number[]): void {
    this.state.replies = [...this.state.replies, ...bytes].slice(0, MAX_REPLIES);
  }

  private outputFull(): boolean {
    const { replies, keys, configuration } = this.state;
    return replies.length > 0 || (keys.arrived > 0 && !(configuration & CONFIGURATION_DISABLED));
  }

  private updateInterrupt(): void {
    const enabled = (this.state.configuration & CONFIGURATION_INTERRUPT) !== 0;
    this.setInterrupt(enabled && this.outputFull());
  }
}
