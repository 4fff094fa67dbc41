import type { BoardHost, InterruptLine } from '../board-host';
import { jitter } from '../jitter';
import { Drive, type DriveState } from './drive';
import { DEVICE_DEV, STATUS_BSY, STATUS_DRQ, writeDevice } from './task-file';

const ERROR_FEATURES = 1;
const DEVICE = 6;
const STATUS_COMMAND = 7;
/** Registers 2 to 5, which simply hold what is written. */
const PARAMETERS = ['sectorCount', 'lbaLow', 'lbaMid', 'lbaHigh'] as const;
const FIRST_PARAMETER = 2;

const CONTROL_NIEN = 0x02;
const CONTROL_SRST = 0x04;

/**
 * Long enough that the thread which asked has blocked and another runs, even in a kernel built with
 * -O0. That takes instructions, not seconds, so the delay does not follow the clock rate.
 */
export const SECTOR_CYCLES = 5000;
/** With a seed, a sector takes up to this many times as long. */
const MAX_SLOWDOWN = 4;

export interface IdeChannelState {
  drives: DriveState[];
  selected: number;
  control: number;
  interruptPending: boolean;
}

/** An IDE channel: two drives that share their ports and an interrupt. */
export class IdeChannel {
  private readonly drives: Drive[];
  private selected = 0;
  private control = 0;
  private interruptPending = false;

  constructor(
    private readonly host: Pick<BoardHost, 'clock' | 'disks' | 'seed'>,
    channel: number,
    private readonly setInterrupt: InterruptLine,
  ) {
    const cable = {
      interrupt: () => this.setPending(true),
      sectorDelay: () => this.sectorDelay(),
    };
    this.drives = [0, 1].map((unit) => new Drive(host, channel * 2 + unit, cable));
  }

  get drive(): Drive {
    return this.drives[this.selected];
  }

  /** Reads register 1 to 7 of the command block. */
  read(register: number): number {
    if (register === STATUS_COMMAND) {
      this.setPending(false);
      return this.readAlternateStatus();
    }
    if (!this.drives[0].present && !this.drives[1].present) return 0;
    const { registers } = this.drive;
    if (register === ERROR_FEATURES) return this.answers() ? registers.error : 0;
    if (register === DEVICE) return registers.device;
    return registers[PARAMETERS[register - FIRST_PARAMETER]];
  }

  write(register: number, value: number): void {
    if (register === STATUS_COMMAND) {
      if (!this.answers()) return;
      this.setPending(false);
      this.drive.execute(value);
      return;
    }
    if (register === ERROR_FEATURES || this.drive.registers.status & (STATUS_BSY | STATUS_DRQ)) {
      return;
    }
    for (const { registers } of this.drives) {
      if (register === DEVICE) writeDevice(registers, value);
      else registers[PARAMETERS[register - FIRST_PARAMETER]] = value;
    }
    if (register === DEVICE) this.selected = value & DEVICE_DEV ? 1 : 0;
  }

  readAlternateStatus(): number {
    if (!this.answers()) return 0;
    return this.control & CONTROL_SRST ? STATUS_BSY : this.drive.registers.status;
  }

  writeControl(value: number): void {
    const resetting = ((value | this.control) & CONTROL_SRST) !== 0;
    this.control = value;
    if (resetting) {
      for (const drive of this.drives) drive.reset();
      this.selected = 0;
    }
    this.setPending(this.interruptPending && !resetting);
  }

  save(): IdeChannelState {
    const { selected, control, interruptPending } = this;
    const drives = this.drives.map((drive) => drive.save());
    return { drives, selected, control, interruptPending };
  }

  restore(state: IdeChannelState): void {
    this.drives.forEach((drive, unit) => drive.restore(state.drives[unit]));
    this.selected = state.selected;
    this.control = state.control;
    this.interruptPending = state.interruptPending;
  }

  /** As under QEMU, a missing device 0 answers, with no disk's signature, if there is a device 1. */
  private answers(): boolean {
    return this.drive.present || this.drives[1].present;
  }

  private setPending(pending: boolean): void {
    this.interruptPending = pending;
    this.setInterrupt(pending && !(this.control & CONTROL_NIEN));
  }

  private sectorDelay(): number {
    // With the interrupt off the guest polls, as the old loader does, and a wait would only cost time.
    if (this.control & CONTROL_NIEN) return 1;
    const { seed, clock } = this.host;
    if (seed === undefined) return SECTOR_CYCLES;
    return SECTOR_CYCLES * (1 + (MAX_SLOWDOWN - 1) * jitter(seed, clock.now));
  }
}
