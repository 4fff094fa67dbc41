import type { AddressRange } from '../address-range';
import { DW_AT, DW_FORM } from './constants';
import type { Abbreviation } from './debug-abbrev';
import { type Attribute, isAddressIndex, isReference, numberOf, readAttribute } from './forms';
import { readRangeList } from './range-lists';
import type { Unit } from './unit';

/** An inlined copy points to its abstract function, and that to a declaration. */
const MAX_ORIGINS = 4;

/** A debugging information entry. Its attributes are decoded on first use. */
export class Entry {
  readonly tag: number;
  /** Filled by the unit. */
  readonly childList: Entry[] = [];
  private attributes?: Attribute[];
  private knownName?: string;

  constructor(
    readonly unit: Unit,
    readonly parent: Entry | undefined,
    readonly abbreviation: Abbreviation,
    private readonly attributesOffset: number,
  ) {
    this.tag = abbreviation.tag;
  }

  get children(): readonly Entry[] {
    this.unit.readEntries();
    return this.childList;
  }

  get name(): string | undefined {
    return (this.knownName ??= this.holderOf(DW_AT.name).string(DW_AT.name));
  }

  /** The entry that this one is a copy or the definition of. */
  get origin(): Entry | undefined {
    return this.reference(DW_AT.abstract_origin) ?? this.reference(DW_AT.specification);
  }

  get declarationFile(): string | undefined {
    return this.holderOf(DW_AT.decl_file).file(DW_AT.decl_file);
  }

  get declarationLine(): number | undefined {
    return this.holderOf(DW_AT.decl_line).number(DW_AT.decl_line);
  }

  /** The nearest of this entry and its origins that has the attribute; else the last of them. */
  holderOf(name: number, originsLeft = MAX_ORIGINS): Entry {
    if (this.has(name) || originsLeft === 0) return this;
    return this.origin?.holderOf(name, originsLeft - 1) ?? this;
  }

  has(name: number): boolean {
    return this.indexOf(name) >= 0;
  }

  attribute(name: number): Attribute | undefined {
    const index = this.indexOf(name);
    if (index < 0) return undefined;
    if (!this.attributes) {
      const reader = this.unit.body.at(this.attributesOffset);
      this.attributes = this.abbreviation.attributes.map(({ form, implicitValue }) =>
        readAttribute(reader, form, implicitValue),
      );
    }
    return this.attributes[index];
  }

  number(name: number): number | undefined {
    return numberOf(this.attribute(name));
  }

  flag(name: number): boolean {
    return Boolean(this.number(name));
  }

  block(name: number): Uint8Array | undefined {
    const value = this.attribute(name)?.value;
    return value instanceof Uint8Array ? value : undefined;
  }

  string(name: number): string | undefined {
    const attribute = this.attribute(name);
    return attribute && this.unit.stringOf(attribute);
  }

  file(name: number): string | undefined {
    const index = this.number(name);
    return index === undefined ? undefined : this.unit.lineProgram?.files[index];
  }

  /** Undefined also where the attribute is a plain number, such as a length. */
  address(name: number): number | undefined {
    const attribute = this.attribute(name);
    if (attribute?.form === DW_FORM.addr) return numberOf(attribute);
    if (!attribute || !isAddressIndex(attribute.form)) return undefined;
    return this.unit.indexedAddress(Number(attribute.value));
  }

  reference(name: number): Entry | undefined {
    const attribute = this.attribute(name);
    if (!attribute || !isReference(attribute.form)) return undefined;
    const offset = Number(attribute.value);
    return attribute.form === DW_FORM.ref_addr
      ? this.unit.dwarf.entryAt(offset)
      : this.unit.entryAt(this.unit.offset + offset);
  }

  /** The code of this entry, without any that the linker threw away. */
  ranges(): AddressRange[] {
    const { elf } = this.unit.dwarf;
    return this.declaredRanges().filter(({ start, end }) => start < end && elf.containsCode(start));
  }

  private declaredRanges(): AddressRange[] {
    const list = this.attribute(DW_AT.ranges);
    if (list) return readRangeList(this.unit, list);
    const start = this.address(DW_AT.low_pc);
    if (start === undefined) return [];
    const end = this.address(DW_AT.high_pc) ?? start + (this.number(DW_AT.high_pc) ?? 0);
    return [{ start, end }];
  }

  private indexOf(name: number): number {
    return this.abbreviation.attributes.findIndex((attribute) => attribute.name === name);
  }
}
