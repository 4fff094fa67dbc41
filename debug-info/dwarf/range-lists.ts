import type { AddressRange } from '../address-range';
import type { ByteReader } from '../byte-reader';
import { DW_AT } from './constants';
import type { Attribute } from './forms';
import type { Unit } from './unit';

const BASE_ADDRESS_SELECTION = 0xffffffff;

/** The kinds of entry that range lists and location lists share, in the order of DW_RLE_*. */
export const RANGE_ENTRY_KINDS = [
  'end_of_list',
  'base_addressx',
  'startx_endx',
  'startx_length',
  'offset_pair',
  'base_address',
  'start_end',
  'start_length',
] as const;

export type ListEntryKind = (typeof RANGE_ENTRY_KINDS)[number] | 'default_location';

/** Reads .debug_rnglists (DWARF 5, 2.17.3) or the older .debug_ranges. */
export function readRangeList(unit: Unit, attribute: Attribute): AddressRange[] {
  if (unit.version < 5) {
    return [...addressPairs(unit, unit.dwarf.section('.debug_ranges', Number(attribute.value)))];
  }
  const reader = unit.listAt('.debug_rnglists', DW_AT.rnglists_base, attribute);
  return [...listEntries(unit, reader, RANGE_ENTRY_KINDS)];
}

/** The ranges of a list before DWARF 5. The caller reads whatever follows each. */
export function* addressPairs(unit: Unit, reader: ByteReader): Generator<AddressRange> {
  let base = unit.baseAddress;
  for (;;) {
    const start = reader.u32();
    const end = reader.u32();
    if (start === 0 && end === 0) return;
    if (start === BASE_ADDRESS_SELECTION) base = end;
    else yield { start: (base + start) >>> 0, end: (base + end) >>> 0 };
  }
}

/** The ranges of a DWARF 5 list. The caller reads whatever follows each. */
export function* listEntries(
  unit: Unit,
  reader: ByteReader,
  kinds: readonly ListEntryKind[],
): Generator<AddressRange> {
  const indexed = (): number => unit.indexedAddress(reader.uleb());
  const withLength = (start: number): AddressRange => ({ start, end: start + reader.uleb() });
  let base = unit.baseAddress;
  for (;;) {
    switch (kinds.at(reader.u8())) {
      case 'end_of_list':
        return;
      case 'base_addressx':
        base = indexed();
        break;
      case 'base_address':
        base = reader.u32();
        break;
      case 'startx_endx':
        yield { start: indexed(), end: indexed() };
        break;
      case 'startx_length':
        yield withLength(indexed());
        break;
      case 'offset_pair':
        yield { start: base + reader.uleb(), end: base + reader.uleb() };
        break;
      case 'start_end':
        yield { start: reader.u32(), end: reader.u32() };
        break;
      case 'start_length':
        yield withLength(reader.u32());
        break;
      case 'default_location':
        yield { start: 0, end: Infinity };
        break;
      case undefined:
        throw reader.error('a list has an unknown kind of entry');
    }
  }
}
