import { SECTOR_SIZE } from '../../disk-image';

export const HEADS = 16;
export const SECTORS_PER_TRACK = 63;
const MAX_CYLINDERS = 16383;
const MAX_LBA28_SECTORS = 2 ** 28 - 1;

const FIXED_DISK = 0x0040;
const LBA_SUPPORTED = 0x0200;
const CURRENT_GEOMETRY_VALID = 0x0001;

/**
 * The answer to IDENTIFY DEVICE (ATA-3, section 7.7) of drive 0 to 3. Pintos prints the names as it
 * boots; they are QEMU's, so that its output matches the handouts and can be compared line by line.
 */
export function identifyDevice(drive: number, sectorCount: number): Uint8Array {
  const data = new Uint8Array(SECTOR_SIZE);
  const view = new DataView(data.buffer);
  const word = (index: number, value: number): void => view.setUint16(index * 2, value, true);
  const long = (index: number, value: number): void => view.setUint32(index * 2, value, true);
  const text = (index: number, length: number, value: string): void => {
    const padded = value.padEnd(length);
    for (let at = 0; at < length; at++) data[index * 2 + (at ^ 1)] = padded.charCodeAt(at);
  };
  const wholeCylinders = Math.floor(sectorCount / (HEADS * SECTORS_PER_TRACK));
  const cylinders = Math.min(Math.max(wholeCylinders, 2), MAX_CYLINDERS);

  word(0, FIXED_DISK);
  word(1, cylinders);
  word(3, HEADS);
  word(6, SECTORS_PER_TRACK);
  text(10, 20, `QM0000${drive + 1}`);
  text(23, 8, '2.5+');
  text(27, 40, 'QEMU HARDDISK');
  word(49, LBA_SUPPORTED);
  word(53, CURRENT_GEOMETRY_VALID);
  word(54, cylinders);
  word(55, HEADS);
  word(56, SECTORS_PER_TRACK);
  long(57, cylinders * HEADS * SECTORS_PER_TRACK);
  long(60, Math.min(sectorCount, MAX_LBA28_SECTORS));
  return data;
}
