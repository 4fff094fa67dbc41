import { SECTOR_SIZE } from '../../disk-image';
import type { BoardHost } from '../board-host';
import { LSR_IDLE, MSR_CONNECTED } from '../uart-16550';
import type { VgaText } from '../vga-text';
import { AX, BiosCall, DX } from './call';
import { diskServices } from './disk-services';
import {
  FIRST_SERVICE_PORT,
  FIRST_SERVICE_VECTOR,
  installRom,
  MASTER_VECTORS,
  SERVICE_COUNT,
  SLAVE_VECTORS,
} from './rom';
import { CONVENTIONAL_KB, systemServices } from './system-services';

const VIDEO = 0x10;
const MEMORY_SIZE = 0x12;
const DISK = 0x13;
const SERIAL = 0x14;
const SYSTEM = 0x15;
const BOOT_FAILED = 0x18;
const REBOOT = 0x19;

const VIDEO_SET_MODE = 0x00;
const VIDEO_SET_CURSOR = 0x02;
const VIDEO_GET_CURSOR = 0x03;
const VIDEO_TELETYPE = 0x0e;
const SERIAL_SEND = 0x01;
const SERIAL_RECEIVE = 0x02;
const SERIAL_TIMED_OUT = 0x80;

const BOOT_ADDRESS = 0x7c00;

/** How a BIOS leaves the chips: for each port, the bytes written to it. */
const CHIP_SETUP: [port: number, ...bytes: number[]][] = [
  [0x20, 0x11], // Master PIC: ICW1
  [0x21, MASTER_VECTORS, 0x04, 0x01, 0xb8], // ICW2 to ICW4, mask
  [0xa0, 0x11], // Slave PIC
  [0xa1, SLAVE_VECTORS, 0x02, 0x01, 0x8e],
  [0x43, 0x34], // Timer: counter 0 as a rate generator
  [0x40, 0x00, 0x00], // at 18.2 Hz
];

/** The BIOS calls that boot loaders make. They take no guest time and keep no state. */
export class Bios {
  private readonly call: BiosCall;

  constructor(
    private readonly host: BoardHost,
    private readonly vga: VgaText,
  ) {
    this.call = new BiosCall(host);
  }

  powerOn(writePort: (port: number, byte: number) => void): void {
    installRom(this.host);
    this.vga.clear();
    for (const [port, ...bytes] of CHIP_SETUP) for (const byte of bytes) writePort(port, byte);
    this.loadBootSector();
  }

  /** Runs the service whose stub writes to `port`, if there is one. */
  serve(port: number): void {
    const service = port - FIRST_SERVICE_PORT;
    if (service < 0 || service >= SERVICE_COUNT || this.host.cpu.protectedMode) return;
    const { call } = this;
    switch (FIRST_SERVICE_VECTOR + service) {
      case VIDEO:
        return this.videoServices();
      case MEMORY_SIZE:
        return call.setWord(AX, CONVENTIONAL_KB);
      case DISK:
        return diskServices(call);
      case SERIAL:
        return this.serialServices();
      case SYSTEM:
        return systemServices(call);
      case BOOT_FAILED:
        return this.failBoot(
          'The loader gave up: it found no kernel on the disks, or could not read it.',
        );
      case REBOOT:
        return this.host.stop({ kind: 'reset' });
      default:
        return call.setCarry(true);
    }
  }

  private loadBootSector(): void {
    const disk = this.host.disks[0];
    if (!disk || disk.sectorCount === 0) return this.failBoot('There is no disk to boot from.');
    const sector = new Uint8Array(SECTOR_SIZE);
    disk.read(0, sector);
    if (sector[SECTOR_SIZE - 2] !== 0x55 || sector[SECTOR_SIZE - 1] !== 0xaa) {
      return this.failBoot('The first disk is not bootable: its first sector holds no loader.');
    }
    this.host.writePhysical(BOOT_ADDRESS, sector);
  }

  private failBoot(message: string): void {
    this.host.stop({ kind: 'boot-failure', message });
  }

  private videoServices(): void {
    const { call, vga } = this;
    switch (call.ah) {
      case VIDEO_SET_MODE:
        return vga.clear();
      case VIDEO_SET_CURSOR:
        return vga.moveCursor(call.word(DX) >> 8, call.low(DX));
      case VIDEO_GET_CURSOR:
        return call.setWord(DX, (vga.cursor.row << 8) | vga.cursor.column);
      case VIDEO_TELETYPE:
        return vga.teletype(call.low(AX));
    }
  }

  /** Typed input is kept for the kernel, so receiving through the BIOS times out. */
  private serialServices(): void {
    const { call } = this;
    if (call.word(DX) !== 0 || call.ah === SERIAL_RECEIVE) {
      call.ah = SERIAL_TIMED_OUT;
    } else if (call.ah === SERIAL_SEND) {
      this.host.serialOutput(call.low(AX));
      call.ah = LSR_IDLE;
    } else {
      call.setWord(AX, (LSR_IDLE << 8) | MSR_CONNECTED);
    }
  }
}
