import { Clock } from '../../../emulator/clock';
import { Board, type BoardHost, type BoardStop } from '../../../emulator/devices/board';
import { MemoryDisk } from '../../../emulator/disk-image';

export const HZ = 100_000_000;

/** A disk whose every sector is filled with its number. It is bootable. */
export function numberedDisk(sectors = 64) {
  const bytes = new Uint8Array(sectors * 512).map((_, at) => at >> 9);
  bytes.set([0x55, 0xaa], 510);
  return new MemoryDisk(bytes);
}

/** A board with no processor: the test plays the guest. */
export class Bench {
  now = 0;
  readonly clock = new Clock(HZ, () => this.now);
  readonly ram = new Uint8Array(2 << 20);
  readonly registers = new Uint32Array(8);
  readonly serial: number[] = [];
  readonly stops: BoardStop[] = [];
  readonly board: Board;

  constructor(options: Partial<BoardHost> = {}) {
    this.board = new Board({
      clock: this.clock,
      memoryBytes: 4 << 20,
      disks: [numberedDisk()],
      seed: undefined,
      bootTime: Date.UTC(2023, 11, 31, 23, 59, 58) / 1000,
      readPhysical: (at, length) => this.ram.slice(at, at + length),
      writePhysical: (at, bytes) => this.ram.set(bytes, at),
      serialOutput: (byte) => this.serial.push(byte),
      stop: (reason) => this.stops.push(reason),
      unsupported: (what) => {
        throw new RangeError(what);
      },
      cpu: {
        general: (index) => this.registers[index],
        setGeneral: (index, value) => (this.registers[index] = value),
        ds: 0,
        es: 0,
        ss: 0,
        protectedMode: false,
      },
      ...options,
    });
    this.board.powerOn();
  }

  in(port: number) {
    return this.board.readPort(port, 1);
  }

  out(port: number, ...bytes: number[]) {
    for (const byte of bytes) this.board.writePort(port, 1, byte);
  }

  wait(cycles: number) {
    const end = this.now + cycles;
    while (this.clock.nextAlarmTime <= end) this.waitForAlarm();
    this.now = end;
  }

  waitForAlarm() {
    this.now = this.clock.nextAlarmTime;
    this.clock.ringDueAlarms();
  }

  /** Stops the BIOS's timer, and puts IRQ 0 to 15 at vectors 0x20 and up, as Pintos does. */
  initInterrupts() {
    this.out(0x43, 0x30);
    this.out(0x20, 0x11);
    this.out(0x21, 0x20, 0x04, 0x01, 0x00);
    this.out(0xa0, 0x11);
    this.out(0xa1, 0x28, 0x02, 0x01, 0x00);
    return this;
  }

  /** Acknowledges and ends the pending interrupt, and returns its vector. */
  takeInterrupt() {
    if (!this.board.interruptPending) return undefined;
    const vector = this.board.acknowledgeInterrupt();
    if (vector >= 0x28) this.out(0xa0, 0x20);
    this.out(0x20, 0x20);
    return vector;
  }
}
