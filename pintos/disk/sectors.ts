import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';

export function sectorsFor(bytes: number): number {
  return Math.ceil(bytes / SECTOR_SIZE);
}

export function readSectors(disk: DiskImage, start: number, count: number): Uint8Array {
  const bytes = new Uint8Array(count * SECTOR_SIZE);
  for (let index = 0; index < count; index++) {
    disk.read(start + index, bytes.subarray(index * SECTOR_SIZE, (index + 1) * SECTOR_SIZE));
  }
  return bytes;
}

/** Pads the last sector with zeros. */
export function writeSectors(disk: DiskImage, start: number, bytes: Uint8Array): void {
  const sector = new Uint8Array(SECTOR_SIZE);
  for (let offset = 0; offset < bytes.length; offset += SECTOR_SIZE) {
    sector.fill(0).set(bytes.subarray(offset, offset + SECTOR_SIZE));
    disk.write(start + offset / SECTOR_SIZE, sector);
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function isZero(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

/** A stretch of a disk, such as a partition, as a disk of its own. */
export class DiskSlice implements DiskImage {
  constructor(
    private readonly disk: DiskImage,
    readonly start: number,
    readonly sectorCount: number,
  ) {}

  read(sector: number, into: Uint8Array): void {
    this.disk.read(this.start + sector, into);
  }

  write(sector: number, from: Uint8Array): void {
    this.disk.write(this.start + sector, from);
  }
}
