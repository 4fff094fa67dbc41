import { beforeTerminator, quoteBytes } from '../../debug-info/c-string';
import {
  type ArrayType,
  asStruct,
  bare,
  type CType,
  namedMembers,
  type StructType,
} from '../../debug-info/c-type';
import { ifAvailable, Unavailable } from '../../debug-info/dwarf/location';
import { hex } from '../../pintos/kernel/layout';
import {
  addressText,
  briefAddressText,
  isMapped,
  MAX_STRING_BYTES,
  stringText,
} from './address-text';
import { isText } from './built-in-types';
import { isLink } from './collections/containers';
import { summaryOf } from './collections/summaries';
import type { FrameContext } from './frame-context';
import { baseText, enumText } from './number-text';
import {
  addressOf,
  elementValue,
  memberValue,
  placeOf,
  readAddress,
  readBytes,
  type Value,
  valueAt,
} from './value';
import type { ValueFormat } from './variable-view';

/** A summary stops after the member or element that passes this many characters. */
const SUMMARY_WIDTH = 80;
const MAX_SUMMARY_DEPTH = 3;
const BRIEF_STRING_BYTES = 32;
const MAX_SPARSE_ELEMENTS = 1024;
const MIN_SPARSE_ELEMENTS = 16;

/** The value on one line. At `depth` 1 and more it is part of a summary, and kept short. */
export function valueText(
  value: Value,
  frame: FrameContext,
  format: ValueFormat,
  depth = 0,
): string {
  try {
    return readableText(value, frame, format, depth);
  } catch (error) {
    if (error instanceof Unavailable) return `<${error.reason}>`;
    throw error;
  }
}

function readableText(
  value: Value,
  frame: FrameContext,
  format: ValueFormat,
  depth: number,
): string {
  const { location } = placeOf(value);
  if (location.kind === 'unavailable') throw new Unavailable(location.reason);
  const type = bare(value.type);
  const address = addressOf(value);
  if (type.kind === 'function') return addressText(address ?? 0, type, frame);
  if (address !== undefined && !isMapped(address, frame)) throw Unavailable.memoryAt(address);
  switch (type.kind) {
    case 'void':
      return 'void';
    case 'base':
      return baseText(value, type, frame, format);
    case 'enum':
      return enumText(value, type, frame, format);
    case 'pointer':
      return pointerText(readAddress(value, frame), type.target, frame, format, depth);
    case 'array':
      return arrayText(value, type, frame, format, depth);
    case 'struct':
    case 'union':
      return structText(value, type, frame, format, depth);
  }
}

function pointerText(
  address: number,
  target: CType,
  frame: FrameContext,
  format: ValueFormat,
  depth: number,
): string {
  if (depth > 0) {
    return address === 0 ? 'NULL' : briefAddressText(address, target, frame, BRIEF_STRING_BYTES);
  }
  const text = addressText(address, target, frame);
  if (!asStruct(target)?.complete || !isMapped(address, frame)) return text;
  return `${text} ${valueText(valueAt(target, address), frame, format)}`;
}

function structText(
  value: Value,
  type: StructType,
  frame: FrameContext,
  format: ValueFormat,
  depth: number,
): string {
  if (!type.complete) return '<incomplete type>';
  const summary = summaryOf(value, frame, depth > 0);
  if (summary !== undefined) return depth > 0 ? `{${summary}}` : summary;
  if (depth >= MAX_SUMMARY_DEPTH) return '{…}';
  // Links say little about an element, and would fill the line.
  const all = namedMembers(type);
  const telling = all.filter((member) => !isLink(member.type));
  const members = telling.length > 0 ? telling : all;
  return braced(members.length + Number(members.length < all.length), (index) => {
    const member = members.at(index);
    if (!member) return '…';
    return `${member.name}=${valueText(memberValue(value, member), frame, format, depth + 1)}`;
  });
}

function arrayText(
  value: Value,
  { element, count }: ArrayType,
  frame: FrameContext,
  format: ValueFormat,
  depth: number,
): string {
  const address = addressOf(value);
  const limit = depth > 0 ? BRIEF_STRING_BYTES : MAX_STRING_BYTES;
  if (!count) {
    // A flexible array member: only its start is known.
    if (address === undefined) return '{}';
    return isText(element) ? stringText(address, frame, limit) : hex(address);
  }
  if (isText(element)) {
    const size = Math.min(count, limit + 1);
    if (address !== undefined && frame.readMemory(address, size).length < size) {
      return stringText(address, frame, limit);
    }
    const text = beforeTerminator(readBytes(value, frame, size));
    return quoteBytes(text.subarray(0, limit)) + (text.length > limit ? '…' : '');
  }
  if (depth >= MAX_SUMMARY_DEPTH) return '{…}';
  const elementText = (index: number): string =>
    valueText(elementValue(value, element, index), frame, format, depth + 1);
  const used = ifAvailable(() => usedSlots(value, element, count, frame));
  if (!used) return braced(count, elementText);
  if (used.length === 0) return '{all NULL}';
  return braced(used.length + 1, (index) =>
    index < used.length ? `[${used[index]}]=${elementText(used[index])}` : 'others NULL',
  );
}

/** The indexes in use, for a table of pointers that is mostly empty, as a descriptor table is. */
function usedSlots(
  table: Value,
  element: CType,
  count: number,
  frame: FrameContext,
): number[] | undefined {
  const isTable = count >= MIN_SPARSE_ELEMENTS && count <= MAX_SPARSE_ELEMENTS;
  if (!isTable || bare(element).kind !== 'pointer') return undefined;
  const slots = new Uint32Array(Uint8Array.from(readBytes(table, frame)).buffer);
  const used = [...slots.keys()].filter((index) => slots[index] !== 0);
  return used.length * 2 < count ? used : undefined;
}

function braced(count: number, partAt: (index: number) => string): string {
  let text = '';
  for (let index = 0; index < count; index++) {
    if (text.length > SUMMARY_WIDTH) return `{${text}, …}`;
    text += (index > 0 ? ', ' : '') + partAt(index);
  }
  return `{${text}}`;
}
