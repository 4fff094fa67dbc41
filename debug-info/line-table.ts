import { lastAtOrBefore } from './address-range';

/** A row as the compiler wrote it. Optimised code has several at one address. */
export interface LineRow {
  readonly address: number;
  readonly file: string;
  /** 0 for code that belongs to no line. */
  readonly line: number;
  /** 0 if unknown. */
  readonly column: number;
  readonly isStatement: boolean;
  readonly prologueEnd: boolean;
}

/** The rows of one unbroken stretch of code. */
export interface LineSequence {
  readonly rows: readonly LineRow[];
  readonly end: number;
}

/** The line to show for the code from `address` up to `end`. */
export interface LineRange extends LineRow {
  readonly end: number;
}

export class LineTable {
  /** The rows that have a line and at least one instruction at or after them, by address. */
  readonly rows: readonly LineRow[];
  private readonly ranges: readonly LineRange[];

  constructor(readonly sequences: readonly LineSequence[]) {
    const usable = sequences.map(({ rows, end }) => ({
      rows: rows.filter((row) => row.line > 0 && row.address < end),
      end,
    }));
    this.rows = usable.flatMap(({ rows }) => rows).sort((a, b) => a.address - b.address);
    this.ranges = usable.flatMap(rangesOf).sort((a, b) => a.address - b.address);
  }

  rangeAt(address: number): LineRange | undefined {
    const index = lastAtOrBefore(this.ranges, address, (range) => range.address);
    return index >= 0 && address < this.ranges[index].end ? this.ranges[index] : undefined;
  }

  rangesIn(start: number, end: number): LineRange[] {
    return this.ranges.filter((range) => range.address < end && start < range.end);
  }

  rowsIn(start: number, end: number): LineRow[] {
    const firstFrom = (address: number): number =>
      lastAtOrBefore(this.rows, address - 1, (row) => row.address) + 1;
    return this.rows.slice(firstFrom(start), firstFrom(end));
  }
}

/** Of the rows at one address, the last statement is the one about to run. */
function rangesOf({ rows, end }: LineSequence): LineRange[] {
  const chosen: LineRow[] = [];
  for (const row of rows) {
    const previous = chosen.at(-1);
    if (previous?.address !== row.address) chosen.push(row);
    else if (row.isStatement || !previous.isStatement) chosen[chosen.length - 1] = row;
  }
  return chosen.map((row, index) => ({ ...row, end: chosen.at(index + 1)?.address ?? end }));
}
