import { Bios } from './bios/bios';
import type { BoardHost, PortSize } from './board-host';
import { IdeChannel, type IdeChannelState } from './ide/channel';
import { InterruptControllers, type InterruptControllersState } from './interrupt-controllers';
import { Keyboard8042, type Keyboard8042State } from './keyboard-8042';
import { Pit8254, type Pit8254State } from './pit-8254';
import { PowerControl, SYSTEM_CONTROL_PORT } from './power-control';
import { Rtc146818, type Rtc146818State } from './rtc-146818';
import { Uart16550, type Uart16550State } from './uart-16550';
import { VgaText, type VgaTextState } from './vga-text';

export type { BoardHost, BoardStop, PortSize } from './board-host';

const MASTER_PIC = 0x20;
const PIT = 0x40;
const KEYBOARD_DATA = 0x60;
const SPEAKER = 0x61;
const KEYBOARD_CONTROL = 0x64;
const CMOS_INDEX = 0x70;
const CMOS_DATA = 0x71;
const SLAVE_PIC = 0xa0;
const SECONDARY_IDE = 0x170;
const PRIMARY_IDE = 0x1f0;
const SECONDARY_IDE_CONTROL = 0x376;
const VGA_CRTC = 0x3d4;
const VGA_INPUT_STATUS = 0x3da;
const PRIMARY_IDE_CONTROL = 0x3f6;
const COM1 = 0x3f8;

const KEYBOARD_IRQ = 1;
const COM1_IRQ = 4;
const PRIMARY_IDE_IRQ = 14;
const SECONDARY_IDE_IRQ = 15;

/** What a port with nothing behind it reads as. A probe for PCI or USB therefore finds none. */
const OPEN_BUS = 0xff;

export interface BoardState {
  pics: InterruptControllersState;
  pit: Pit8254State;
  uart: Uart16550State;
  keyboard: Keyboard8042State;
  primaryIde: IdeChannelState;
  secondaryIde: IdeChannelState;
  rtc: Rtc146818State;
  vga: VgaTextState;
  shutdownLetters: number;
}

/** The devices of a small PC, wired to their ports and interrupt lines. */
export class Board {
  /** The INTR line from the interrupt controllers to the processor. */
  interruptPending = false;

  private readonly pics: InterruptControllers;
  private readonly pit: Pit8254;
  private readonly uart: Uart16550;
  private readonly keyboard: Keyboard8042;
  private readonly primaryIde: IdeChannel;
  private readonly secondaryIde: IdeChannel;
  private readonly rtc: Rtc146818;
  private readonly vga: VgaText;
  private readonly power: PowerControl;
  private readonly bios: Bios;

  constructor(host: BoardHost) {
    const { clock } = host;
    const pics = new InterruptControllers(
      (level) => (this.interruptPending = level),
      () => this.pit.scheduleInterrupt(),
    );
    this.pics = pics;
    this.pit = new Pit8254(clock, host.seed, () => pics.tick());
    this.uart = new Uart16550(clock, pics.line(COM1_IRQ), (byte) => host.serialOutput(byte));
    this.keyboard = new Keyboard8042(clock, pics.line(KEYBOARD_IRQ), () =>
      host.stop({ kind: 'reset' }),
    );
    this.primaryIde = new IdeChannel(host, 0, pics.line(PRIMARY_IDE_IRQ));
    this.secondaryIde = new IdeChannel(host, 1, pics.line(SECONDARY_IDE_IRQ));
    this.rtc = new Rtc146818(host);
    this.vga = new VgaText(host);
    this.power = new PowerControl((reason) => host.stop(reason));
    this.bios = new Bios(host, this.vga);
  }

  /** Does the work of the BIOS up to the jump to the boot sector. */
  powerOn(): void {
    this.bios.powerOn((port, byte) => this.writeByte(port, byte));
  }

  acknowledgeInterrupt(): number {
    return this.pics.acknowledge();
  }

  readPort(port: number, size: PortSize): number {
    const ide = this.ideAt(port);
    if (ide) return ide.drive.readData(size);
    // Every other device is eight bits wide, so the bus splits a wider access.
    let value = 0;
    for (let byte = 0; byte < size; byte++) value |= this.readByte(port + byte) << (8 * byte);
    return value >>> 0;
  }

  writePort(port: number, size: PortSize, value: number): void {
    const ide = this.ideAt(port);
    if (ide) return ide.drive.writeData(size, value);
    if (!this.writeByte(port, value & 0xff)) {
      if (this.power.write(port, size, value)) return;
      if (size === 1) this.bios.serve(port);
    }
    for (let byte = 1; byte < size; byte++) {
      this.writeByte(port + byte, (value >>> (8 * byte)) & 0xff);
    }
  }

  /** Does as many reads of a `rep ins` as have no side effect, and returns the bytes moved. */
  readPortBlock(port: number, size: PortSize, into: Uint8Array): number {
    const block = this.ideAt(port)?.drive.takeBlock(false, size, into.length);
    if (block) into.set(block);
    return block?.length ?? 0;
  }

  /** Does as many writes of a `rep outs` as have no side effect, and returns the bytes moved. */
  writePortBlock(port: number, size: PortSize, from: Uint8Array): number {
    const block = this.ideAt(port)?.drive.takeBlock(true, size, from.length);
    block?.set(from.subarray(0, block.length));
    return block?.length ?? 0;
  }

  type(bytes: Uint8Array): void {
    this.uart.type(bytes);
  }

  press(scancodes: Uint8Array): void {
    this.keyboard.press(scancodes);
  }

  screenText(): string {
    return this.vga.text();
  }

  save(): BoardState {
    return {
      pics: this.pics.save(),
      pit: this.pit.save(),
      uart: { ...this.uart.state },
      keyboard: { ...this.keyboard.state },
      primaryIde: this.primaryIde.save(),
      secondaryIde: this.secondaryIde.save(),
      rtc: this.rtc.save(),
      vga: this.vga.save(),
      shutdownLetters: this.power.matched,
    };
  }

  restore(state: BoardState): void {
    this.pics.restore(state.pics);
    this.pit.restore(state.pit);
    this.uart.state = { ...state.uart };
    this.keyboard.state = { ...state.keyboard };
    this.primaryIde.restore(state.primaryIde);
    this.secondaryIde.restore(state.secondaryIde);
    this.rtc.restore(state.rtc);
    this.vga.restore(state.vga);
    this.power.matched = state.shutdownLetters;
  }

  /** The channel whose first port, the data register, is `port`. */
  private ideAt(port: number): IdeChannel | undefined {
    if (port === PRIMARY_IDE) return this.primaryIde;
    return port === SECONDARY_IDE ? this.secondaryIde : undefined;
  }

  private readByte(port: number): number {
    if ((port & ~7) === COM1) return this.uart.read(port & 7);
    if ((port & ~1) === MASTER_PIC || (port & ~1) === SLAVE_PIC) return this.pics.read(port);
    if ((port & ~1) === VGA_CRTC) return this.vga.readCrtc(port & 1);
    if ((port & ~3) === PIT) return this.pit.read(port & 3);
    const ide = this.ideAt(port & ~7);
    if (ide && port & 7) return ide.read(port & 7);
    switch (port) {
      case PRIMARY_IDE_CONTROL:
        return this.primaryIde.readAlternateStatus();
      case SECONDARY_IDE_CONTROL:
        return this.secondaryIde.readAlternateStatus();
      case KEYBOARD_DATA:
        return this.keyboard.readData();
      case KEYBOARD_CONTROL:
        return this.keyboard.readStatus();
      case SPEAKER:
        return this.pit.readSpeakerPort();
      case CMOS_DATA:
        return this.rtc.read();
      case VGA_INPUT_STATUS:
        return this.vga.readInputStatus();
      case SYSTEM_CONTROL_PORT:
        return this.power.readSystemControl();
      default:
        return OPEN_BUS;
    }
  }

  /** Returns whether a chip took the byte. */
  private writeByte(port: number, value: number): boolean {
    const ide = this.ideAt(port & ~7);
    if ((port & ~1) === MASTER_PIC || (port & ~1) === SLAVE_PIC) this.pics.write(port, value);
    else if ((port & ~7) === COM1) this.uart.write(port & 7, value);
    else if ((port & ~1) === VGA_CRTC) this.vga.writeCrtc(port & 1, value);
    else if (ide && port & 7) ide.write(port & 7, value);
    else if ((port & ~3) === PIT) this.pit.write(port & 3, value);
    else if (port === PRIMARY_IDE_CONTROL) this.primaryIde.writeControl(value);
    else if (port === SECONDARY_IDE_CONTROL) this.secondaryIde.writeControl(value);
    else if (port === KEYBOARD_DATA) this.keyboard.writeData(value);
    else if (port === KEYBOARD_CONTROL) this.keyboard.writeCommand(value);
    else if (port === SPEAKER) this.pit.writeSpeakerPort(value);
    else if (port === CMOS_INDEX) this.rtc.select(value);
    else if (port === CMOS_DATA) this.rtc.write(value);
    else return false;
    return true;
  }
}
