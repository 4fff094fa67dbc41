import type { AddressRange } from '../address-range';
import { DW_AT } from './constants';
import type { Entry } from './entry';
import { addressPairs, listEntries, type ListEntryKind, RANGE_ENTRY_KINDS } from './range-lists';

const DW_LLE_default_location = 5;
const LOCATION_ENTRY_KINDS = ([...RANGE_ENTRY_KINDS] as ListEntryKind[]).toSpliced(
  DW_LLE_default_location,
  0,
  'default_location',
);

export interface LocatedRange extends AddressRange {
  readonly expression: Uint8Array;
}

/**
 * Reads a location attribute: one expression for all addresses, or a list in .debug_loclists
 * (DWARF 5, 2.6.2) or the older .debug_loc.
 */
export function readLocations(entry: Entry, name: number): LocatedRange[] {
  const attribute = entry.attribute(name);
  if (!attribute) return [];
  const { unit } = entry;
  if (attribute.value instanceof Uint8Array) {
    return [{ start: 0, end: Infinity, expression: attribute.value }];
  }
  if (unit.version < 5) {
    const reader = unit.dwarf.section('.debug_loc', Number(attribute.value));
    return Array.from(addressPairs(unit, reader), (range) => ({
      ...range,
      expression: reader.bytes(reader.u16()),
    }));
  }
  const reader = unit.listAt('.debug_loclists', DW_AT.loclists_base, attribute);
  return Array.from(listEntries(unit, reader, LOCATION_ENTRY_KINDS), (range) => ({
    ...range,
    expression: reader.bytes(reader.uleb()),
  }));
}

export function expressionAt(list: readonly LocatedRange[], pc: number): Uint8Array | undefined {
  const bounded = list.find(({ start, end }) => start <= pc && pc < end && end !== Infinity);
  return (bounded ?? list.find(({ end }) => end === Infinity))?.expression;
}
