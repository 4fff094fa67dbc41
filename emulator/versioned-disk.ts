import { type DiskImage, SECTOR_SIZE } from './disk-image';

/** The sectors that differ from the disk as it was when it was first saved. */
export type DiskVersion = ReadonlyMap<number, Uint8Array>;

/** Writes through to an image, and can put any saved version back into it. */
export class VersionedDisk implements DiskImage {
  readonly sectorCount: number;
  /** Nothing is kept until the first snapshot, so a plain run pays nothing. */
  private version: DiskVersion | undefined = undefined;
  private readonly originals = new Map<number, Uint8Array>();
  private readonly changed = new Set<number>();

  constructor(private readonly image: DiskImage) {
    this.sectorCount = image.sectorCount;
  }

  read(sector: number, into: Uint8Array): void {
    this.image.read(sector, into);
  }

  write(sector: number, from: Uint8Array): void {
    if (this.version) {
      if (!this.originals.has(sector)) this.originals.set(sector, this.copy(sector));
      this.changed.add(sector);
    }
    this.image.write(sector, from);
  }

  save(): DiskVersion {
    if (this.version && this.changed.size === 0) return this.version;
    const version = new Map(this.version);
    for (const sector of this.changed) version.set(sector, this.copy(sector));
    this.changed.clear();
    return (this.version = version);
  }

  restore(version: DiskVersion): void {
    for (const [sector, original] of this.originals) {
      const wanted = version.get(sector);
      if (this.changed.has(sector) || wanted !== this.version?.get(sector)) {
        this.image.write(sector, wanted ?? original);
      }
    }
    this.changed.clear();
    this.version = version;
  }

  private copy(sector: number): Uint8Array {
    const bytes = new Uint8Array(SECTOR_SIZE);
    this.image.read(sector, bytes);
    return bytes;
  }
}
