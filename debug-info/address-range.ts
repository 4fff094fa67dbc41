/** From `start` up to, but not including, `end`. */
export interface AddressRange {
  readonly start: number;
  readonly end: number;
}

export function rangesContain(ranges: readonly AddressRange[], address: number): boolean {
  return ranges.some(({ start, end }) => start <= address && address < end);
}

/** The index of the last of the sorted items that starts at or before `address`, or -1. */
export function lastAtOrBefore<T>(
  items: readonly T[],
  address: number,
  startOf: (item: T) => number,
): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle]) <= address) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Finds the owner of an address among ranges that do not overlap. */
export class RangeMap<T> {
  private readonly entries: (AddressRange & { owner: T })[];

  constructor(owners: readonly T[], rangesOf: (owner: T) => readonly AddressRange[]) {
    this.entries = owners
      .flatMap((owner) => rangesOf(owner).map(({ start, end }) => ({ start, end, owner })))
      .filter(({ start, end }) => start < end)
      .sort((a, b) => a.start - b.start);
  }

  get(address: number): T | undefined {
    const index = lastAtOrBefore(this.entries, address, (entry) => entry.start);
    return index >= 0 && address < this.entries[index].end ? this.entries[index].owner : undefined;
  }

  overlapping(start: number, end: number): T[] {
    const entries = this.entries.filter((entry) => entry.start < end && start < entry.end);
    return [...new Set(entries.map((entry) => entry.owner))];
  }
}
