import type { FrameState } from '../../debug-info/activation';
import { bytesFromInteger, unsignedFromBytes } from '../../debug-info/byte-reader';
import { bare, type CType, findMember, type Member, sizeOf } from '../../debug-info/c-type';
import type { DebugInfo } from '../../debug-info/debug-info';
import { type Location, Unavailable } from '../../debug-info/dwarf/location';
import { narrowLocation, readBits, readLocation } from '../../debug-info/dwarf/read-location';
import { Variable } from '../../debug-info/dwarf/variable';
import { isSigned } from './built-in-types';
import { decodeFloat, encodeFloat } from './floats';
import { activationOf, type FrameContext, stateOf } from './frame-context';

/** No larger object is read or written in one go. */
export const MAX_COPIED_BYTES = 65_536;

/** A typed object somewhere in the machine. Nothing is read until it is needed. */
export interface Value {
  readonly type: CType;
  readonly location: Location;
  /** Bytes into the location. */
  readonly offset: number;
  /** For a bit field: its place after `offset`. */
  readonly bits?: { readonly shift: number; readonly size: number };
}

export function valueAt(type: CType, address: number): Value {
  return { type, location: { kind: 'memory', address: address >>> 0 }, offset: 0 };
}

export function valueFromBytes(type: CType, bytes: Uint8Array): Value {
  return { type, location: { kind: 'value', bytes }, offset: 0 };
}

/** Wraps to the size of the type, which may also be a pointer or an enumeration. */
export function integerValue(type: CType, integer: bigint | number): Value {
  return valueFromBytes(type, bytesFromInteger(BigInt(integer), sizeOf(type) ?? 0));
}

export function floatValue(type: CType, number: number): Value {
  return valueFromBytes(type, encodeFloat(number, sizeOf(type) ?? 0));
}

export function variableValue(variable: Variable, frame: FrameContext, info: DebugInfo): Value {
  const activation = activationOf(frame, info);
  const withLengths = (type: CType): CType => {
    if (type.kind === 'array') {
      const element = withLengths(type.element);
      if (!type.countIn && element === type.element) return type;
      return { kind: 'array', element, count: type.count ?? type.countIn?.(activation) };
    }
    if (!('target' in type)) return type;
    const target = withLengths(type.target);
    return target === type.target ? type : { ...type, target };
  };
  const location = variable.locate(activation);
  const kept = variable.isParameter && isLost(location, activation) && keptCopy(variable, frame);
  return { type: withLengths(variable.type), location: kept || location, offset: 0 };
}

function isLost(location: Location, state: FrameState): boolean {
  if (location.kind === 'register') return state.register(location.register) === undefined;
  return location.kind === 'unavailable';
}

/** A copy that cannot be set, because the code may go on with its own in a register. */
function keptCopy(parameter: Variable, frame: FrameContext): Location | undefined {
  const slot = frame.intactSlotOf?.(parameter);
  const size = sizeOf(parameter.type) ?? 0;
  const bytes = slot === undefined ? undefined : frame.readMemory(slot, size);
  return bytes?.length === size ? { kind: 'value', bytes } : undefined;
}

/** The one place that holds the value, where the compiler split a larger object into pieces. */
export function placeOf(value: Value): { location: Location; offset: number } {
  if (value.location.kind !== 'pieces') return value;
  return narrowLocation(value.location, value.offset, storageSize(value));
}

export function storageSize({ type, bits }: Value): number {
  return bits ? Math.ceil((bits.shift + bits.size) / 8) : (sizeOf(type) ?? 0);
}

export function addressOf(value: Value): number | undefined {
  const { location, offset } = placeOf(value);
  return location.kind === 'memory' ? (location.address + offset) >>> 0 : undefined;
}

export function memberValue(parent: Value, member: Member): Value {
  const { type, bitOffset, bitSize } = member;
  const offset = parent.offset + member.offset;
  if (bitOffset === undefined || bitSize === undefined) {
    return { type, location: parent.location, offset };
  }
  return { type, location: parent.location, offset, bits: { shift: bitOffset % 8, size: bitSize } };
}

/** A member by its name, or by a path such as `semaphore.value`. */
export function namedMember(parent: Value, path: string): Value | undefined {
  const member = findMember(parent.type, path);
  return member && memberValue(parent, member);
}

export function elementValue(array: Value, element: CType, index: number): Value {
  const offset = array.offset + index * (sizeOf(element) ?? 0);
  return { type: element, location: array.location, offset };
}

/** What a pointer points to. Like all readers here, it throws Unavailable. */
export function targetValue(pointer: Value, target: CType, frame: FrameContext): Value {
  const { location } = placeOf(pointer);
  if (location.kind !== 'implicit-pointer') return valueAt(target, readAddress(pointer, frame));
  const pointee = Variable.of(location.target).locate(activationOf(frame, frame.modules[0]));
  return { type: target, location: pointee, offset: location.offset };
}

export function readBytes(
  value: Value,
  frame: FrameContext,
  size = storageSize(value),
): Uint8Array {
  return readLocation(value.location, value.offset, size, stateOf(frame));
}

export function readInteger(value: Value, frame: FrameContext): bigint {
  const { type, bits, location, offset } = value;
  const width = bits?.size ?? (sizeOf(type) ?? 0) * 8;
  const unsigned = bits
    ? readBits(location, offset * 8 + bits.shift, width, stateOf(frame))
    : unsignedFromBytes(readBytes(value, frame));
  return isSigned(type) ? BigInt.asIntN(width, unsigned) : unsigned;
}

export function readAddress(value: Value, frame: FrameContext): number {
  return Number(BigInt.asUintN(32, readInteger(value, frame)));
}

export function readFloat(value: Value, frame: FrameContext): number {
  return decodeFloat(readBytes(value, frame));
}

/** An integer or pointer member as a 32-bit word; Unavailable also if there is no such member. */
export function readMemberWord(parent: Value, path: string, frame: FrameContext): number {
  const member = namedMember(parent, path);
  const kind = member && bare(member.type).kind;
  if (member && (kind === 'base' || kind === 'pointer')) return readAddress(member, frame);
  throw new Unavailable(`no member ${path}`);
}

export function readWord(frame: FrameContext, address: number): number | undefined {
  const bytes = frame.readMemory(address >>> 0, 4);
  if (bytes.length < 4) return undefined;
  return (bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24)) >>> 0;
}

/** The value in a form that no longer depends on the registers of `frame`. */
export function detached(value: Value, frame: FrameContext): Value {
  const { kind } = value.location;
  if (kind === 'memory' || kind === 'value' || kind === 'unavailable') return value;
  if (storageSize(value) > MAX_COPIED_BYTES) throw new Unavailable();
  return { ...valueFromBytes(value.type, readBytes(value, frame)), bits: value.bits };
}
