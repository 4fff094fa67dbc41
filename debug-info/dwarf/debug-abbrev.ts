import type { ByteReader } from '../byte-reader';
import { DW_FORM } from './constants';
import { FIXED_FORM_SIZES } from './forms';

/** Far more than DWARF has use for; it keeps the cost of one entry bounded. */
const MAX_ATTRIBUTES = 128;

export interface AttributeSpecification {
  readonly name: number;
  readonly form: number;
  readonly implicitValue?: number | bigint;
}

export interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly attributes: readonly AttributeSpecification[];
  /** The size of all attributes, if it is the same in every entry. */
  readonly fixedSize: number | undefined;
}

/** One table of .debug_abbrev (DWARF 5, 7.5.3), read only as far as the codes asked for. */
export class AbbreviationTable {
  private readonly known = new Map<number, Abbreviation>();
  private offset: number;

  constructor(private readonly section: ByteReader) {
    this.offset = section.offset;
  }

  get(wanted: number): Abbreviation | undefined {
    const known = this.known.get(wanted);
    if (known) return known;
    const reader = this.section.at(this.offset);
    for (let code = reader.uleb(); code !== 0; code = reader.uleb()) {
      const abbreviation = readAbbreviation(reader);
      this.known.set(code, abbreviation);
      this.offset = reader.offset;
      if (code === wanted) return abbreviation;
    }
    return undefined;
  }
}

function readAbbreviation(reader: ByteReader): Abbreviation {
  const tag = reader.uleb();
  const hasChildren = reader.u8() !== 0;
  const attributes: AttributeSpecification[] = [];
  let size = 0;
  for (;;) {
    const name = reader.uleb();
    const form = reader.uleb();
    if (name === 0 && form === 0) break;
    if (attributes.length === MAX_ATTRIBUTES) throw reader.error('an abbreviation has no end');
    const implicitValue = form === DW_FORM.implicit_const ? reader.leb128(true) : undefined;
    attributes.push({ name, form, implicitValue });
    size += FIXED_FORM_SIZES.get(form) ?? NaN;
  }
  return { tag, hasChildren, attributes, fixedSize: isNaN(size) ? undefined : size };
}
