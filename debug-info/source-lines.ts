import { cached } from './collections';
import type { Dwarf } from './dwarf/dwarf';
import type { LineRange, LineRow, LineTable } from './line-table';
import { readStabLines } from './stabs/stab-lines';

/** The line tables of a whole program: DWARF for each C file, and STABS for assembly. */
export class SourceLines {
  private readonly statementsByFile = new Map<string, LineRow[]>();
  private stabTable?: LineTable;
  private fileList?: string[];

  constructor(private readonly dwarf: Dwarf) {}

  get stabs(): LineTable {
    return (this.stabTable ??= readStabLines(this.dwarf.elf, this.folders().at(0) ?? ''));
  }

  private folders(): string[] {
    return [...new Set(this.dwarf.units.map((unit) => unit.folder))].filter(Boolean);
  }

  files(): string[] {
    return (this.fileList ??= [
      ...new Set([
        ...this.dwarf.units.flatMap((unit) => unit.lineProgram?.files ?? []),
        ...this.stabs.rows.map((row) => row.file),
      ]),
    ]);
  }

  rangeAt(address: number): LineRange | undefined {
    return this.dwarfTableAt(address)?.rangeAt(address) ?? this.stabs.rangeAt(address);
  }

  rangesIn(start: number, end: number): LineRange[] {
    return this.dwarf.unitsByAddress
      .overlapping(start, end)
      .flatMap((unit) => unit.lineProgram?.table.rangesIn(start, end) ?? [])
      .concat(this.stabs.rangesIn(start, end))
      .sort((a, b) => a.address - b.address);
  }

  dwarfTableAt(address: number): LineTable | undefined {
    return this.dwarf.unitsByAddress.get(address)?.lineProgram?.table;
  }

  /** The rows of a file that begin a statement, by address. */
  statementsOf(file: string): readonly LineRow[] {
    return cached(this.statementsByFile, file, () =>
      this.dwarf.units
        .flatMap(({ lineProgram }) => (lineProgram?.files.includes(file) ? lineProgram.table : []))
        .concat(this.stabs)
        .flatMap((table) => table.rows.filter((row) => row.isStatement && row.file === file))
        .sort((a, b) => a.address - b.address),
    );
  }
}
