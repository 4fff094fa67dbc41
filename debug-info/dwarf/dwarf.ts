import { lastAtOrBefore, RangeMap } from '../address-range';
import type { ByteReader } from '../byte-reader';
import { cached } from '../collections';
import type { ElfFile } from '../elf/elf-file';
import { DW_AT } from './constants';
import { AbbreviationTable } from './debug-abbrev';
import type { Entry } from './entry';
import { Unit } from './unit';

/** The DWARF sections of one file, and the units in them. */
export class Dwarf {
  private readonly sections = new Map<string, ByteReader>();
  private readonly strings = new Map<number, string>();
  private readonly abbreviationTables = new Map<number, AbbreviationTable>();
  private unitList?: Unit[];
  private unitMap?: RangeMap<Unit>;

  constructor(readonly elf: ElfFile) {}

  get units(): readonly Unit[] {
    if (!this.unitList) {
      const units: Unit[] = [];
      const reader = this.section('.debug_info', 0);
      while (!reader.atEnd) units.push(new Unit(this, reader.offset, reader.record()));
      this.unitList = units.filter((unit) => unit.isCompilation);
    }
    return this.unitList;
  }

  get unitsByAddress(): RangeMap<Unit> {
    return (this.unitMap ??= new RangeMap(this.units, (unit) => unit.root.ranges()));
  }

  section(name: string, offset: number): ByteReader {
    return cached(this.sections, name, () => this.elf.reader(name)).at(offset);
  }

  string(offset: number): string {
    return cached(this.strings, offset, () => this.section('.debug_str', offset).string());
  }

  abbreviations(offset: number): AbbreviationTable {
    const read = (): AbbreviationTable =>
      new AbbreviationTable(this.section('.debug_abbrev', offset));
    return cached(this.abbreviationTables, offset, read);
  }

  entryAt(offset: number): Entry {
    const index = lastAtOrBefore(this.units, offset, (unit) => unit.offset);
    return this.units[Math.max(index, 0)].entryAt(offset);
  }

  /**
   * What the files define under a name, outside functions. Units are read only as far as the
   * caller goes on; the one around `pc` comes first.
   */
  *definitions(tag: number, name: string, pc?: number): Generator<Entry, undefined> {
    const first = pc === undefined ? undefined : this.unitsByAddress.get(pc);
    for (const unit of first ? new Set([first, ...this.units]) : this.units) {
      for (const entry of unit.names.get(name) ?? []) {
        if (entry.tag === tag && !entry.flag(DW_AT.declaration)) yield entry;
      }
    }
  }
}
