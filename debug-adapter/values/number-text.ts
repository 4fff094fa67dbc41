import { isPrintable, quoteCharacter } from '../../debug-info/c-string';
import type { BaseType, EnumType } from '../../debug-info/c-type';
import { isByte, isText } from './built-in-types';
import { decodeFloat, floatText } from './floats';
import type { FrameContext } from './frame-context';
import { readBytes, readFloat, readInteger, type Value } from './value';
import type { ValueFormat } from './variable-view';

/** Pintos fills freed memory with this byte. */
export const FREED_BYTE = 0xcc;
export const FREED_WORD = 0xcccccccc;
export const FREED_NOTE = 'freed memory?';
/** Larger numbers are nearly always addresses or patterns. */
export const LARGEST_DECIMAL = 0xffffff;

function digits(integer: bigint, width: number, format: ValueFormat): string {
  return format.hex ? `0x${BigInt.asUintN(width, integer).toString(16)}` : String(integer);
}

function withFreedNote(text: string, integer: bigint, width: number, format: ValueFormat): string {
  const freed = BigInt.asUintN(width, (BigInt(FREED_WORD) << 32n) | BigInt(FREED_WORD));
  if (width < 32 || BigInt.asUintN(width, integer) !== freed) return text;
  return `${text} (${format.hex ? '' : `0x${freed.toString(16)}: `}${FREED_NOTE})`;
}

export function baseText(
  value: Value,
  type: BaseType,
  frame: FrameContext,
  format: ValueFormat,
): string {
  if (type.encoding === 'float') return floatText(readFloat(value, frame), type.size);
  if (type.encoding === 'complex') {
    const bytes = readBytes(value, frame);
    const half = bytes.length >> 1;
    const [real, imaginary] = [bytes.subarray(0, half), bytes.subarray(half)].map((part) =>
      floatText(decodeFloat(part), half),
    );
    return `${real} + ${imaginary}i`;
  }
  const integer = readInteger(value, frame);
  const width = value.bits?.size ?? type.size * 8;
  if (type.encoding === 'bool' && integer <= 1n) return integer ? 'true' : 'false';
  const text = digits(integer, width, format);
  const byte = Number(BigInt.asUintN(8, integer));
  if (!value.bits && isByte(type) && (isText(type) || isPrintable(byte))) {
    return `${text} ${quoteCharacter(byte)}`;
  }
  return withFreedNote(text, integer, width, format);
}

export function enumText(
  value: Value,
  type: EnumType,
  frame: FrameContext,
  format: ValueFormat,
): string {
  const integer = readInteger(value, frame);
  const width = value.bits?.size ?? type.size * 8;
  const number = digits(integer, width, format);
  const name = type.enumerators.find((one) => one.value === integer)?.name ?? flags(type, integer);
  if (!name) return withFreedNote(number, integer, width, format);
  return format.hex ? `${name} (${number})` : name;
}

/** `PAL_ASSERT | PAL_ZERO`, for an enumeration of single bits. 0, 1, 2 is more likely a count. */
function flags({ enumerators }: EnumType, integer: bigint): string | undefined {
  const isSingleBit = (bits: bigint): boolean => bits >= 0n && (bits & (bits - 1n)) === 0n;
  const isCount = enumerators.every(({ value }, index) => value === BigInt(index));
  if (isCount || !enumerators.every(({ value }) => isSingleBit(value))) return undefined;
  const set = enumerators.filter(({ value }) => (value & integer) !== 0n);
  const covered = set.reduce((bits, { value }) => bits | value, 0n);
  return covered === integer ? set.map(({ name }) => name).join(' | ') : undefined;
}
