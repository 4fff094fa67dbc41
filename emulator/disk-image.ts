export const SECTOR_SIZE = 512;

/** The storage behind an IDE disk. Callers keep `sector` below `sectorCount`. */
export interface DiskImage {
  readonly sectorCount: number;
  /** Fills `into`, which is one sector long. */
  read(sector: number, into: Uint8Array): void;
  /** Copies `from`, which is one sector long and is reused afterwards. */
  write(sector: number, from: Uint8Array): void;
}

export class MemoryDisk implements DiskImage {
  readonly sectorCount: number;

  constructor(readonly bytes: Uint8Array) {
    this.sectorCount = Math.floor(bytes.length / SECTOR_SIZE);
  }

  read(sector: number, into: Uint8Array): void {
    into.set(this.bytes.subarray(sector * SECTOR_SIZE, (sector + 1) * SECTOR_SIZE));
  }

  write(sector: number, from: Uint8Array): void {
    this.bytes.set(from, sector * SECTOR_SIZE);
  }
}
