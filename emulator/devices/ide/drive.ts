import type { Alarm } from '../../clock';
import { SECTOR_SIZE, type DiskImage } from '../../disk-image';
import type { BoardHost, PortSize } from '../board-host';
import { identifyDevice } from './identify';
import {
  addressedSector,
  advance,
  ERROR_ABRT,
  resetTaskFile,
  STATUS_BSY,
  STATUS_DRQ,
  STATUS_FAILED,
  STATUS_READY,
  type TaskFile,
} from './task-file';

const RECALIBRATE = 0x10;
const READ_SECTORS = 0x20;
const READ_SECTORS_NO_RETRY = 0x21;
const WRITE_SECTORS = 0x30;
const WRITE_SECTORS_NO_RETRY = 0x31;
const SEEK = 0x70;
const INITIALIZE_DEVICE_PARAMETERS = 0x91;
const FLUSH_CACHE = 0xe7;
const IDENTIFY_DEVICE = 0xec;
const SET_FEATURES = 0xef;

/** What a drive needs from its channel. */
export interface Cable {
  interrupt(): void;
  /** The cycles that the next sector takes. */
  sectorDelay(): number;
}

export interface DriveState {
  registers: TaskFile;
  transfer: 'read' | 'write' | 'identify';
  buffer: Uint8Array;
  /** The next byte of the buffer to move, while DRQ is set. */
  offset: number;
}

/** One ATA disk, or the empty place for one, that moves data by PIO. */
export class Drive {
  registers: TaskFile;
  private transfer: DriveState['transfer'] = 'read';
  private readonly buffer = new Uint8Array(SECTOR_SIZE);
  private offset = 0;
  private readonly completion: Alarm;

  constructor(
    private readonly host: Pick<BoardHost, 'clock' | 'disks'>,
    private readonly index: number,
    private readonly cable: Cable,
  ) {
    this.registers = resetTaskFile(this.present);
    this.completion = host.clock.createAlarm(() => this.completeSector());
  }

  get present(): boolean {
    return this.host.disks[this.index] !== undefined;
  }

  reset(): void {
    this.completion.cancel();
    this.registers = resetTaskFile(this.present);
  }

  execute(command: number): void {
    const { registers } = this;
    if (registers.status & (STATUS_BSY | STATUS_DRQ)) return;
    const disk = this.host.disks[this.index];
    if (!disk) return this.abort();
    registers.error = 0;
    switch (command) {
      case READ_SECTORS:
      case READ_SECTORS_NO_RETRY:
        this.transfer = 'read';
        return this.beBusy();
      case WRITE_SECTORS:
      case WRITE_SECTORS_NO_RETRY:
        this.transfer = 'write';
        return this.requestData();
      case IDENTIFY_DEVICE:
        this.transfer = 'identify';
        this.buffer.set(identifyDevice(this.index, disk.sectorCount));
        this.requestData();
        return this.cable.interrupt();
      case RECALIBRATE:
      case SEEK:
      case INITIALIZE_DEVICE_PARAMETERS:
      case FLUSH_CACHE:
      case SET_FEATURES:
        registers.status = STATUS_READY;
        return this.cable.interrupt();
      default:
        return this.abort();
    }
  }

  readData(size: PortSize): number {
    if (!this.requests(false)) return 0;
    let value = 0;
    for (let byte = 0; byte < Math.max(size, 2) && this.offset < SECTOR_SIZE; byte++) {
      value |= this.buffer[this.offset++] << (8 * byte);
    }
    if (this.offset === SECTOR_SIZE) {
      if (this.transfer === 'read' && this.registers.sectorCount > 0) this.beBusy();
      else this.registers.status = STATUS_READY;
    }
    return size === 1 ? value & 0xff : value >>> 0;
  }

  writeData(size: PortSize, value: number): void {
    if (!this.requests(true)) return;
    for (let byte = 0; byte < Math.max(size, 2) && this.offset < SECTOR_SIZE; byte++) {
      this.buffer[this.offset++] = value >>> (8 * byte);
    }
    if (this.offset < SECTOR_SIZE) return;
    const disk = this.addressedDisk();
    if (!disk) return this.abort();
    disk.write(addressedSector(this.registers), this.buffer);
    this.beBusy();
  }

  /**
   * Hands out the next stretch of the buffer, up to `length` bytes, for a string instruction to move
   * at once. The last unit of a sector is left out, because moving it has side effects.
   */
  takeBlock(writing: boolean, size: PortSize, length: number): Uint8Array {
    const start = this.offset;
    if (size > 1 && this.requests(writing)) {
      const available = Math.min(length, SECTOR_SIZE - start - 1);
      this.offset += available - (available % size);
    }
    return this.buffer.subarray(start, this.offset);
  }

  save(): DriveState {
    const { registers, transfer, buffer, offset } = this;
    return { registers: { ...registers }, transfer, buffer: buffer.slice(), offset };
  }

  restore(state: DriveState): void {
    this.registers = { ...state.registers };
    this.transfer = state.transfer;
    this.buffer.set(state.buffer);
    this.offset = state.offset;
  }

  private requests(writing: boolean): boolean {
    return (this.registers.status & STATUS_DRQ) !== 0 && writing === (this.transfer === 'write');
  }

  /** The disk, unless the registers name a sector that it does not have. */
  private addressedDisk(): DiskImage | undefined {
    const disk = this.host.disks[this.index];
    const sector = addressedSector(this.registers);
    return disk && sector >= 0 && sector < disk.sectorCount ? disk : undefined;
  }

  private requestData(): void {
    this.offset = 0;
    this.registers.status = STATUS_READY | STATUS_DRQ;
  }

  private beBusy(): void {
    this.registers.status = STATUS_READY | STATUS_BSY;
    this.completion.set(this.host.clock.now + this.cable.sectorDelay());
  }

  private completeSector(): void {
    const { registers } = this;
    if (this.transfer === 'read') {
      const disk = this.addressedDisk();
      if (!disk) return this.abort();
      disk.read(addressedSector(registers), this.buffer);
    }
    advance(registers);
    if (this.transfer === 'read' || registers.sectorCount > 0) this.requestData();
    else registers.status = STATUS_READY;
    this.cable.interrupt();
  }

  private abort(): void {
    this.registers.status = STATUS_FAILED;
    this.registers.error = ERROR_ABRT;
    this.cable.interrupt();
  }
}
