import { HEADS, SECTORS_PER_TRACK } from './identify';

export const STATUS_BSY = 0x80;
/** DRDY and DSC. */
export const STATUS_READY = 0x50;
export const STATUS_DRQ = 0x08;
/** DRDY and ERR. */
export const STATUS_FAILED = 0x41;
export const ERROR_ABRT = 0x04;
export const DEVICE_DEV = 0x10;

const DEVICE_LBA = 0x40;
const DEVICE_HEAD = 0x0f;
const DEVICE_OBSOLETE_BITS = 0xa0;
const DIAGNOSTIC_PASSED = 0x01;

/** The command block registers of one ATA device. */
export interface TaskFile {
  error: number;
  sectorCount: number;
  lbaLow: number;
  lbaMid: number;
  lbaHigh: number;
  device: number;
  status: number;
}

/** The registers after a reset. Their signature tells a disk from an empty place. */
export function resetTaskFile(present: boolean): TaskFile {
  const signature = present ? 0 : 0xff;
  return {
    error: DIAGNOSTIC_PASSED,
    sectorCount: 1,
    lbaLow: 1,
    lbaMid: signature,
    lbaHigh: signature,
    device: DEVICE_OBSOLETE_BITS,
    status: STATUS_READY,
  };
}

export function writeDevice(registers: TaskFile, value: number): void {
  registers.device = value | DEVICE_OBSOLETE_BITS;
}

/** The sector that the registers name, by LBA or by cylinder, head and sector. */
export function addressedSector({ device, lbaHigh, lbaMid, lbaLow }: TaskFile): number {
  const head = device & DEVICE_HEAD;
  const cylinder = (lbaHigh << 8) | lbaMid;
  if (device & DEVICE_LBA) return (head << 24) | (cylinder << 8) | lbaLow;
  return (cylinder * HEADS + head) * SECTORS_PER_TRACK + lbaLow - 1;
}

/** Counts one sector as moved, and addresses the next. */
export function advance(registers: TaskFile): void {
  const next = addressedSector(registers) + 1;
  const lba = (registers.device & DEVICE_LBA) !== 0;
  const track = Math.floor(next / SECTORS_PER_TRACK);
  const cylinder = lba ? next >> 8 : Math.floor(track / HEADS);
  const head = lba ? next >> 24 : track % HEADS;
  registers.lbaLow = lba ? next & 0xff : (next % SECTORS_PER_TRACK) + 1;
  registers.lbaMid = cylinder & 0xff;
  registers.lbaHigh = (cylinder >> 8) & 0xff;
  registers.device = (registers.device & ~DEVICE_HEAD) | (head & DEVICE_HEAD);
  registers.sectorCount = (registers.sectorCount - 1) & 0xff;
}
