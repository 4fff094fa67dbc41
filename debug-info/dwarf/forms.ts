import { type ByteReader, unsignedFromBytes } from '../byte-reader';
import { DW_FORM } from './constants';

/** An attribute as stored: offsets and indexes into other sections are not followed yet. */
export interface Attribute {
  readonly form: number;
  readonly value: number | bigint | string | Uint8Array;
}

const FORMS_BY_SIZE: [number, number[]][] = [
  [0, [DW_FORM.flag_present, DW_FORM.implicit_const]],
  [1, [DW_FORM.data1, DW_FORM.flag, DW_FORM.ref1, DW_FORM.strx1, DW_FORM.addrx1]],
  [2, [DW_FORM.data2, DW_FORM.ref2, DW_FORM.strx2, DW_FORM.addrx2]],
  [3, [DW_FORM.strx3, DW_FORM.addrx3]],
  [4, [DW_FORM.data4, DW_FORM.ref4, DW_FORM.strx4, DW_FORM.addrx4, DW_FORM.addr]],
  [4, [DW_FORM.strp, DW_FORM.line_strp, DW_FORM.ref_addr, DW_FORM.sec_offset]],
  [8, [DW_FORM.data8, DW_FORM.ref8, DW_FORM.ref_sig8]],
  [16, [DW_FORM.data16]],
];

export const FIXED_FORM_SIZES: ReadonlyMap<number, number> = new Map(
  FORMS_BY_SIZE.flatMap(([size, forms]) => forms.map((form) => [form, size] as const)),
);

export function isAddressIndex(form: number): boolean {
  return form === DW_FORM.addrx || (form >= DW_FORM.addrx1 && form <= DW_FORM.addrx4);
}

export function isStringIndex(form: number): boolean {
  return form === DW_FORM.strx || (form >= DW_FORM.strx1 && form <= DW_FORM.strx4);
}

export function isReference(form: number): boolean {
  return form >= DW_FORM.ref_addr && form <= DW_FORM.ref_udata;
}

export function readAttribute(
  reader: ByteReader,
  form: number,
  implicitValue: number | bigint = 1,
): Attribute {
  if (form === DW_FORM.indirect) form = reader.uleb();
  return { form, value: readValue(reader, form, implicitValue) };
}

function readValue(
  reader: ByteReader,
  form: number,
  implicitValue: number | bigint,
): Attribute['value'] {
  switch (FIXED_FORM_SIZES.get(form)) {
    case 0:
      return implicitValue;
    case 1:
      return reader.u8();
    case 2:
      return reader.u16();
    case 3:
      return reader.u16() | (reader.u8() << 16);
    case 4:
      return reader.u32();
    case 8:
      return unsignedFromBytes(reader.bytes(8));
    case 16:
      return reader.bytes(16);
  }
  switch (form) {
    case DW_FORM.string:
      return reader.string();
    case DW_FORM.sdata:
      return reader.leb128(true);
    case DW_FORM.udata:
    case DW_FORM.ref_udata:
    case DW_FORM.strx:
    case DW_FORM.addrx:
    case DW_FORM.loclistx:
    case DW_FORM.rnglistx:
      return reader.leb128(false);
    case DW_FORM.block1:
      return reader.bytes(reader.u8());
    case DW_FORM.block2:
      return reader.bytes(reader.u16());
    case DW_FORM.block4:
      return reader.bytes(reader.u32());
    case DW_FORM.block:
    case DW_FORM.exprloc:
      return reader.bytes(reader.uleb());
    default:
      throw reader.error(`an attribute has the unknown form 0x${form.toString(16)}`);
  }
}

export function numberOf(attribute: Attribute | undefined): number | undefined {
  const value = attribute?.value;
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
}
