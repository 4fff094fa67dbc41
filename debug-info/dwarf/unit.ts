import { RangeMap } from '../address-range';
import type { ByteReader } from '../byte-reader';
import { groupBy } from '../collections';
import { joinRecordedPath } from '../recorded-path';
import { ADDRESS_SIZE, DW_AT, DW_FORM, DW_TAG } from './constants';
import type { Abbreviation, AbbreviationTable } from './debug-abbrev';
import { LineProgram } from './debug-line';
import type { Dwarf } from './dwarf';
import { Entry } from './entry';
import { type Attribute, isStringIndex, readAttribute } from './forms';

const DW_UT_compile = 1;
const DW_UT_partial = 3;
const MAX_NESTING = 200;

/** One compilation unit of .debug_info (DWARF 5, 7.5.1). Only its header is read at first. */
export class Unit {
  readonly version: number;
  /** False for the kinds that hold no code, such as type units. */
  readonly isCompilation: boolean = true;
  private readonly abbreviations: AbbreviationTable;
  private rootEntry?: Entry;
  private entries?: Map<number, Entry>;
  private program?: LineProgram;
  private functionMap?: RangeMap<Entry>;
  private nameIndex?: Map<string, Entry[]>;

  /** `body` starts after the length field, and stays at the first entry. */
  constructor(
    readonly dwarf: Dwarf,
    readonly offset: number,
    readonly body: ByteReader,
  ) {
    this.version = body.u16();
    if (this.version < 2 || this.version > 5) {
      throw body.error(`a unit has the unknown DWARF version ${this.version}`);
    }
    let addressSize: number;
    if (this.version === 5) {
      this.isCompilation = [DW_UT_compile, DW_UT_partial].includes(body.u8());
      addressSize = body.u8();
      this.abbreviations = dwarf.abbreviations(body.u32());
    } else {
      this.abbreviations = dwarf.abbreviations(body.u32());
      addressSize = body.u8();
    }
    if (addressSize !== ADDRESS_SIZE) throw body.error('a unit does not have 32-bit addresses');
  }

  get root(): Entry {
    if (!this.rootEntry) {
      const reader = this.body.at(this.body.offset);
      const abbreviation = this.abbreviation(reader.uleb(), reader);
      this.rootEntry = new Entry(this, undefined, abbreviation, reader.offset);
    }
    return this.rootEntry;
  }

  get folder(): string {
    return joinRecordedPath(this.root.string(DW_AT.comp_dir) ?? '');
  }

  get path(): string {
    return joinRecordedPath(this.folder, this.root.string(DW_AT.name) ?? '');
  }

  /** What range and location lists count from. */
  get baseAddress(): number {
    return this.root.address(DW_AT.low_pc) ?? 0;
  }

  get lineProgram(): LineProgram | undefined {
    if (this.program) return this.program;
    const offset = this.root.number(DW_AT.stmt_list);
    if (offset === undefined) return undefined;
    return (this.program = new LineProgram(this, this.dwarf.section('.debug_line', offset)));
  }

  /** What the file declares outside functions, enumerators included. */
  get names(): ReadonlyMap<string, readonly Entry[]> {
    return (this.nameIndex ??= groupBy(withEnumerators(this.root.children), (entry) => entry.name));
  }

  functionAt(address: number): Entry | undefined {
    this.functionMap ??= new RangeMap(this.entriesTagged(DW_TAG.subprogram), (entry) =>
      entry.ranges(),
    );
    return this.functionMap.get(address);
  }

  entriesTagged(...tags: number[]): Entry[] {
    return [...this.readEntries().values()].filter((entry) => tags.includes(entry.tag));
  }

  /** `offset` counts from the start of the section. */
  entryAt(offset: number): Entry {
    const entry = this.readEntries().get(offset);
    if (!entry) throw this.body.at(offset).error('a reference leads to no entry');
    return entry;
  }

  stringOf({ form, value }: Attribute): string | undefined {
    if (typeof value === 'string') return value;
    if (typeof value !== 'number') return undefined;
    if (form === DW_FORM.line_strp) return this.dwarf.section('.debug_line_str', value).string();
    if (form === DW_FORM.strp) return this.dwarf.string(value);
    if (!isStringIndex(form)) return undefined;
    return this.dwarf.string(this.tableWord('.debug_str_offsets', DW_AT.str_offsets_base, value));
  }

  indexedAddress(index: number): number {
    return this.tableWord('.debug_addr', DW_AT.addr_base, index);
  }

  /** A cursor at a DWARF 5 range or location list, which is named by offset or by index. */
  listAt(section: string, baseAttribute: number, { form, value }: Attribute): ByteReader {
    let offset = Number(value);
    if (form === DW_FORM.rnglistx || form === DW_FORM.loclistx) {
      const base = this.root.number(baseAttribute) ?? 0;
      offset = base + this.tableWord(section, baseAttribute, offset);
    }
    return this.dwarf.section(section, offset);
  }

  /** Builds the tree of entries, once, skipping over their attributes. */
  readEntries(): ReadonlyMap<number, Entry> {
    if (this.entries) return this.entries;
    const entries = new Map<number, Entry>();
    const reader = this.body.at(this.body.offset);
    const parents: Entry[] = [];
    this.root.childList.length = 0;
    do {
      const offset = reader.offset;
      const code = reader.uleb();
      if (code === 0) {
        parents.pop();
        continue;
      }
      const abbreviation = this.abbreviation(code, reader);
      const parent = parents.at(-1);
      const entry = parent ? new Entry(this, parent, abbreviation, reader.offset) : this.root;
      parent?.childList.push(entry);
      entries.set(offset, entry);
      if (abbreviation.fixedSize !== undefined) reader.skip(abbreviation.fixedSize);
      else for (const { form } of abbreviation.attributes) readAttribute(reader, form);
      if (abbreviation.hasChildren && parents.push(entry) > MAX_NESTING) {
        throw reader.error('entries are nested too deeply');
      }
    } while (parents.length > 0 && !reader.atEnd);
    return (this.entries = entries);
  }

  private tableWord(section: string, baseAttribute: number, index: number): number {
    const base = this.root.number(baseAttribute) ?? 0;
    return this.dwarf.section(section, base + index * ADDRESS_SIZE).u32();
  }

  private abbreviation(code: number, reader: ByteReader): Abbreviation {
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation) throw reader.error(`an entry has the unknown abbreviation ${code}`);
    return abbreviation;
  }
}

/** C puts enumerators in the scope around their enumeration, and around its structure. */
export function withEnumerators(entries: readonly Entry[]): Entry[] {
  const nestedEnumerations = (entry: Entry): Entry[] =>
    entry.tag === DW_TAG.structure_type || entry.tag === DW_TAG.union_type
      ? entry.children.filter((child) => child.tag === DW_TAG.enumeration_type)
      : [];
  return entries
    .concat(entries.flatMap(nestedEnumerations))
    .flatMap((entry) =>
      entry.tag === DW_TAG.enumeration_type ? [entry, ...entry.children] : entry,
    );
}
