import { ADDRESS_SIZE, DW_AT, DW_ATE } from './constants';
import type { Entry } from './entry';
import { Unavailable } from './location';
import { DW_OP } from './operations';

const MAX_SIZE = 16;

/** The generic type is an address whose sign each operation chooses (DWARF 5, 2.5.1). */
export interface StackType {
  readonly size: number;
  readonly kind: 'generic' | 'signed' | 'unsigned' | 'float';
}

export interface StackValue {
  /** Never negative. */
  readonly bits: bigint;
  readonly type: StackType;
}

export const GENERIC: StackType = { size: ADDRESS_SIZE, kind: 'generic' };

export function stackType(baseType: Entry): StackType {
  const size = baseType.number(DW_AT.byte_size) ?? ADDRESS_SIZE;
  if (size < 1 || size > MAX_SIZE) throw new Unavailable();
  switch (baseType.number(DW_AT.encoding)) {
    case DW_ATE.float:
    case DW_ATE.complex_float:
      return { size, kind: 'float' };
    case DW_ATE.signed:
    case DW_ATE.signed_char:
      return { size, kind: 'signed' };
    default:
      return { size, kind: 'unsigned' };
  }
}

export function stackValue(value: bigint | number, type = GENERIC): StackValue {
  return { bits: BigInt.asUintN(type.size * 8, BigInt(value)), type };
}

/** Floating-point arithmetic would have to round as the x87 did, so it is not attempted. */
function integerOf({ bits, type }: StackValue, genericIsSigned: boolean): bigint {
  if (type.kind === 'float') throw new Unavailable();
  const signed = type.kind === 'signed' || (type.kind === 'generic' && genericIsSigned);
  return signed ? BigInt.asIntN(type.size * 8, bits) : bits;
}

export function convert(value: StackValue, type: StackType): StackValue {
  if (type.kind === 'float') throw new Unavailable();
  return stackValue(integerOf(value, false), type);
}

const UNARY = new Map<number, (a: bigint) => bigint>([
  [DW_OP.abs, (a) => (a < 0n ? -a : a)],
  [DW_OP.neg, (a) => -a],
  [DW_OP.not, (a) => ~a],
]);

const shiftCount = (count: bigint): bigint => (count < 0n || count > 128n ? 128n : count);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Unavailable();
  return value;
}

const BINARY = new Map<number, (a: bigint, b: bigint, width: number) => bigint | boolean>([
  [DW_OP.and, (a, b) => a & b],
  [DW_OP.or, (a, b) => a | b],
  [DW_OP.xor, (a, b) => a ^ b],
  [DW_OP.plus, (a, b) => a + b],
  [DW_OP.minus, (a, b) => a - b],
  [DW_OP.mul, (a, b) => a * b],
  [DW_OP.div, (a, b) => a / divisor(b)],
  [DW_OP.mod, (a, b) => a % divisor(b)],
  [DW_OP.shl, (a, b) => a << shiftCount(b)],
  [DW_OP.shr, (a, b, width) => BigInt.asUintN(width, a) >> shiftCount(b)],
  [DW_OP.shra, (a, b, width) => BigInt.asIntN(width, a) >> shiftCount(b)],
  [DW_OP.eq, (a, b) => a === b],
  [DW_OP.ne, (a, b) => a !== b],
  [DW_OP.ge, (a, b) => a >= b],
  [DW_OP.gt, (a, b) => a > b],
  [DW_OP.le, (a, b) => a <= b],
  [DW_OP.lt, (a, b) => a < b],
]);

/** The result of an arithmetic, logical or relational operation; undefined for any other. */
export function calculate(operation: number, pop: () => StackValue): StackValue | undefined {
  const unary = UNARY.get(operation);
  if (unary) {
    const operand = pop();
    return stackValue(unary(integerOf(operand, true)), operand.type);
  }
  const binary = BINARY.get(operation);
  if (!binary) return undefined;
  const [right, left] = [pop(), pop()];
  const signed = operation !== DW_OP.mod;
  const result = binary(integerOf(left, signed), integerOf(right, signed), left.type.size * 8);
  return typeof result === 'boolean' ? stackValue(Number(result)) : stackValue(result, left.type);
}
