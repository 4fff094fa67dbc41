const BITS_PER_WORD = 32;
const BYTES_PER_WORD = 4;

export interface Run {
  start: number;
  count: number;
}

/** One bit for each sector, set when it is in use. The kernel stores whole 32-bit words. */
export class FreeMap {
  constructor(
    readonly sectorCount: number,
    readonly bytes: Uint8Array = new Uint8Array(FreeMap.sizeFor(sectorCount)),
  ) {}

  static sizeFor(sectorCount: number): number {
    return Math.ceil(sectorCount / BITS_PER_WORD) * BYTES_PER_WORD;
  }

  isUsed(sector: number): boolean {
    return (this.bytes[sector >> 3] & (1 << (sector & 7))) !== 0;
  }

  mark({ start, count }: Run, used: boolean): void {
    for (let sector = start; sector < start + count; sector++) {
      if (used) this.bytes[sector >> 3] |= 1 << (sector & 7);
      else this.bytes[sector >> 3] &= ~(1 << (sector & 7));
    }
  }

  holes(): Run[] {
    return runsWhere(this.sectorCount, (sector) => !this.isUsed(sector));
  }

  /** First fit, as the kernel does it, which also puts an empty file at sector 0. */
  allocate(count: number): number | undefined {
    const start = count === 0 ? 0 : this.holes().find((hole) => hole.count >= count)?.start;
    if (start !== undefined) this.mark({ start, count }, true);
    return start;
  }
}

export function runsWhere(sectorCount: number, test: (sector: number) => boolean): Run[] {
  const runs: Run[] = [];
  let open: Run | undefined;
  for (let sector = 0; sector < sectorCount; sector++) {
    if (!test(sector)) open = undefined;
    else if (open) open.count++;
    else runs.push((open = { start: sector, count: 1 }));
  }
  return runs;
}
