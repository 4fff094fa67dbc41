import type { Activation } from '../activation';
import { ByteReader } from '../byte-reader';
import {
  type ArrayType,
  bare,
  type BaseType,
  type CType,
  type EnumType,
  type FunctionType,
  type Member,
  type QualifiedType,
  sizeOf,
  type StructType,
  VOID,
} from '../c-type';
import { cached } from '../collections';
import { DebugInfoError, REBUILD } from '../debug-info-error';
import { pathEndsWith } from '../recorded-path';
import { DW_AT, DW_ATE, DW_TAG } from './constants';
import type { Entry } from './entry';
import { isReference } from './forms';
import { dynamicProperty } from './locate';
import { DW_OP } from './operations';

/** Members are read on demand and do not count. This also ends a damaged type that holds itself. */
const MAX_TYPE_DEPTH = 64;
const MAX_SCALAR_BYTES = 32;

const ENCODINGS = new Map<number | undefined, BaseType['encoding']>([
  [DW_ATE.boolean, 'bool'],
  [DW_ATE.complex_float, 'complex'],
  [DW_ATE.float, 'float'],
  [DW_ATE.signed, 'signed'],
  [DW_ATE.signed_char, 'signed-char'],
  [DW_ATE.unsigned_char, 'unsigned-char'],
]);

const QUALIFIERS = new Map<number, QualifiedType['qualifier']>([
  [DW_TAG.const_type, 'const'],
  [DW_TAG.volatile_type, 'volatile'],
  [DW_TAG.restrict_type, 'restrict'],
  [DW_TAG.atomic_type, '_Atomic'],
]);

const types = new WeakMap<Entry, CType>();

/** The type that an entry defines. */
export function typeDefinedBy(entry: Entry, depth = 0): CType {
  if (depth > MAX_TYPE_DEPTH) throw tooDeep(entry);
  return cached(types, entry, () => readType(entry, depth + 1));
}

/** The type that a variable, member or other entry has. */
export function typeOf(entry: Entry, depth = 0): CType {
  const target = entry.holderOf(DW_AT.type).reference(DW_AT.type);
  return target ? typeDefinedBy(target, depth) : VOID;
}

function tooDeep({ unit }: Entry): DebugInfoError {
  const message =
    `${unit.body.origin} has a type of more than ${MAX_TYPE_DEPTH} levels, which is the limit. ` +
    `If your source has none, the file is damaged. ${REBUILD}`;
  return new DebugInfoError('too-large', message);
}

function readType(entry: Entry, depth: number): CType {
  const qualifier = QUALIFIERS.get(entry.tag);
  if (qualifier) return { kind: 'qualified', qualifier, target: typeOf(entry, depth) };
  switch (entry.tag) {
    case DW_TAG.base_type: {
      const encoding = ENCODINGS.get(entry.number(DW_AT.encoding)) ?? 'unsigned';
      return { kind: 'base', name: entry.name ?? '?', size: scalarSize(entry), encoding };
    }
    case DW_TAG.pointer_type:
      return { kind: 'pointer', target: typeOf(entry, depth) };
    case DW_TAG.typedef:
      return { kind: 'typedef', name: entry.name ?? '?', target: typeOf(entry, depth) };
    case DW_TAG.array_type:
      return readArray(entry, depth);
    case DW_TAG.structure_type:
    case DW_TAG.union_type:
      return new LazyStruct(entry);
    case DW_TAG.enumeration_type:
      return readEnum(entry, depth);
    case DW_TAG.subroutine_type:
    case DW_TAG.subprogram:
    case DW_TAG.inlined_subroutine:
      return readFunction(entry.reference(DW_AT.abstract_origin) ?? entry, depth);
    default:
      return VOID;
  }
}

function scalarSize(entry: Entry): number {
  const size = entry.number(DW_AT.byte_size) ?? 4;
  if (size < 1 || size > MAX_SCALAR_BYTES) throw entry.unit.body.error('a number has no real size');
  return size;
}

function readArray(entry: Entry, depth: number): CType {
  const dimensions = entry.children.filter((child) => child.tag === DW_TAG.subrange_type);
  if (dimensions.length > MAX_TYPE_DEPTH) throw tooDeep(entry);
  const element = typeOf(entry, depth);
  if (dimensions.length === 0) return { kind: 'array', element };
  return dimensions.reduceRight<CType>((inner, range) => readDimension(range, inner), element);
}

function readDimension(range: Entry, element: CType): ArrayType {
  const [name, extra] = range.has(DW_AT.count) ? [DW_AT.count, 0] : [DW_AT.upper_bound, 1];
  // An upper bound of -1, which means no elements, may be stored unsigned.
  const countFrom = (bound: number | undefined): number | undefined =>
    bound === undefined ? undefined : (bound + extra) >>> 0;
  const attribute = range.attribute(name);
  if (attribute && (isReference(attribute.form) || attribute.value instanceof Uint8Array)) {
    const countIn = (activation: Activation): number | undefined =>
      countFrom(dynamicProperty(range, name, activation));
    return { kind: 'array', element, countIn };
  }
  return { kind: 'array', element, count: countFrom(range.number(name)) };
}

function readEnum(entry: Entry, depth: number): EnumType {
  const size = scalarSize(entry);
  const stored = entry.children.map((child) => {
    const value = child.attribute(DW_AT.const_value)?.value;
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    return { name: child.name ?? '?', value: isNumber ? BigInt(value) : 0n };
  });
  const underlying = bare(typeOf(entry, depth));
  const signed =
    underlying.kind === 'base'
      ? underlying.encoding.startsWith('signed')
      : stored.some(({ value }) => value < 0n);
  const enumerators = stored.map(({ name, value }) => ({
    name,
    value: signed ? BigInt.asIntN(size * 8, value) : value,
  }));
  return { kind: 'enum', name: entry.name, size, signed, enumerators };
}

function readFunction(entry: Entry, depth: number): FunctionType {
  return {
    kind: 'function',
    returns: typeOf(entry, depth),
    parameters: entry.children
      .filter((child) => child.tag === DW_TAG.formal_parameter)
      .map((child) => typeOf(child, depth)),
    variadic: entry.children.some((child) => child.tag === DW_TAG.unspecified_parameters),
  };
}

/** A structure that its file only declares takes its layout from the file that defines it. */
class LazyStruct implements StructType {
  readonly kind: 'struct' | 'union';
  readonly name: string | undefined;
  private found?: Entry;
  private memberList?: Member[];

  constructor(private readonly entry: Entry) {
    this.kind = entry.tag === DW_TAG.union_type ? 'union' : 'struct';
    this.name = entry.name;
  }

  get complete(): boolean {
    return !this.definition.flag(DW_AT.declaration);
  }

  get size(): number {
    return (this.definition.number(DW_AT.byte_size) ?? 0) >>> 0;
  }

  get members(): readonly Member[] {
    return (this.memberList ??= this.definition.children
      .filter((child) => child.tag === DW_TAG.member)
      .map(readMember));
  }

  private get definition(): Entry {
    const { entry, name } = this;
    if (name === undefined || !entry.flag(DW_AT.declaration)) return entry;
    if (!this.found) {
      // Two files may each define the name. An opaque type usually lives in the file named after it.
      const candidates = [...entry.unit.dwarf.definitions(entry.tag, name)];
      const namesake = candidates.find(({ unit }) => pathEndsWith(unit.path, `${name}.c`));
      this.found = namesake ?? candidates[0] ?? entry;
    }
    return this.found;
  }
}

function readMember(entry: Entry): Member {
  const { name } = entry;
  const type = typeOf(entry);
  const offset = memberOffset(entry);
  const bitSize = entry.number(DW_AT.bit_size);
  if (bitSize === undefined) return { name, type, offset };

  let bitOffset = entry.number(DW_AT.data_bit_offset);
  if (bitOffset === undefined) {
    // The older attribute counts from the top bit of the storage unit, and may be negative.
    const stored = entry.attribute(DW_AT.bit_offset)?.value;
    const fromTop = typeof stored === 'bigint' ? BigInt.asIntN(64, stored) : (stored ?? 0);
    const unitSize = entry.number(DW_AT.byte_size) ?? sizeOf(type) ?? 0;
    bitOffset = (offset + unitSize) * 8 - Number(fromTop) - bitSize;
  }
  if (!(bitOffset >= 0 && bitOffset < 2 ** 32 && bitSize >= 0 && bitSize <= 64)) {
    throw entry.unit.body.error('a bit field lies outside its structure');
  }
  return { name, type, offset: Math.floor(bitOffset / 8), bitOffset, bitSize };
}

function memberOffset(entry: Entry): number {
  const expression = entry.block(DW_AT.data_member_location);
  if (expression?.[0] === DW_OP.plus_uconst) {
    return new ByteReader(expression, entry.unit.body.origin, 1).uleb() >>> 0;
  }
  return (entry.number(DW_AT.data_member_location) ?? 0) >>> 0;
}
