import { bare, type CType, type PointerType, sizeOf } from '../../debug-info/c-type';
import { typeName } from '../../debug-info/type-name';
import { UserError } from '../../pintos/user-error';
import { INT, isFloat, isInteger, isSigned, UNSIGNED } from '../values/built-in-types';
import type { FrameContext } from '../values/frame-context';
import { floatValue, integerValue, readFloat, readInteger, type Value } from '../values/value';
import { commonType, numberOf, promoted, scalar } from './conversions';

const COMPARISONS = new Map<string, (a: bigint | number, b: bigint | number) => boolean>([
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['>', (a, b) => a > b],
  ['<=', (a, b) => a <= b],
  ['>=', (a, b) => a >= b],
]);

const INTEGER_OPERATORS = new Map<string, (a: bigint, b: bigint) => bigint>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['&', (a, b) => a & b],
  ['|', (a, b) => a | b],
  ['^', (a, b) => a ^ b],
  ['<<', (a, b) => a << b],
  ['>>', (a, b) => a >> b],
]);

const FLOAT_OPERATORS = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
]);

export function truthValue(truth: boolean): Value {
  return integerValue(INT, Number(truth));
}

export function signOperation(operator: '-' | '+' | '~', value: Value, frame: FrameContext): Value {
  const operand = scalar(value);
  const type = promoted(operand);
  if (!isFloat(type)) {
    const integer = readInteger(operand, frame);
    return integerValue(type, { '-': -integer, '+': integer, '~': ~integer }[operator]);
  }
  if (operator === '~') throw new UserError('"~" needs an integer.');
  return floatValue(type, readFloat(operand, frame) * (operator === '-' ? -1 : 1));
}

/** With `typeOnly`, as under sizeof, operands are made up and so cannot be wrong. */
export function binaryOperation(
  operator: string,
  leftValue: Value,
  rightValue: Value,
  frame: FrameContext,
  typeOnly = false,
): Value {
  const [left, right] = [scalar(leftValue), scalar(rightValue)];
  const moved = pointerArithmetic(operator, left, right, frame);
  if (moved) return moved;

  // Any other operator takes a pointer as its address: masking one is everyday work in a kernel.
  const isShift = operator === '<<' || operator === '>>';
  const hasPointer = asPointer(left) ?? asPointer(right);
  const common = commonType(left, right);
  const compare = COMPARISONS.get(operator);
  if (isFloat(common)) {
    const [a, b] = [left, right].map((one) =>
      common.size === 4 ? Math.fround(numberOf(one, frame)) : numberOf(one, frame),
    );
    if (compare) return truthValue(compare(a, b));
    const calculate = FLOAT_OPERATORS.get(operator);
    if (!calculate || hasPointer) throw new UserError(`"${operator}" needs integers.`);
    return floatValue(common, calculate(a, b));
  }

  const type = isShift ? promoted(left) : hasPointer && compare ? UNSIGNED : common;
  const wrap = isSigned(type) ? BigInt.asIntN : BigInt.asUintN;
  const a = wrap(type.size * 8, readInteger(left, frame));
  const b = isShift ? readInteger(right, frame) : wrap(type.size * 8, readInteger(right, frame));
  if (compare) return truthValue(compare(a, b));
  if (typeOnly) return integerValue(type, 0);
  if (b === 0n && (operator === '/' || operator === '%')) throw new UserError('Division by zero.');
  if (isShift && (b < 0n || b >= type.size * 8)) {
    throw new UserError(`Cannot shift a ${type.size * 8}-bit value by ${b} bits.`);
  }
  return integerValue(type, INTEGER_OPERATORS.get(operator)?.(a, b) ?? 0n);
}

function asPointer(value: Value): PointerType | undefined {
  const type = bare(value.type);
  return type.kind === 'pointer' ? type : undefined;
}

/** As in GCC, a `void *` and a function pointer move by bytes. */
export function strideOf(target: CType): number {
  const { kind } = bare(target);
  const size = kind === 'void' || kind === 'function' ? 1 : sizeOf(target);
  if (size === undefined || size > 2 ** 32) {
    throw new UserError(`The size of "${typeName(target)}" is not known.`);
  }
  return size;
}

function pointerArithmetic(
  operator: string,
  left: Value,
  right: Value,
  frame: FrameContext,
): Value | undefined {
  if (operator !== '+' && operator !== '-') return undefined;
  const [pointer, other] = [asPointer(left), asPointer(right)];
  if (pointer && other && operator === '-') {
    const distance = BigInt.asIntN(32, readInteger(left, frame) - readInteger(right, frame));
    return integerValue(INT, distance / BigInt(strideOf(pointer.target) || 1));
  }
  if (!pointer) {
    return other && operator === '+' ? pointerArithmetic('+', right, left, frame) : undefined;
  }
  if (!isInteger(right.type)) throw new UserError('Only an integer can be added to a pointer.');
  const distance = readInteger(right, frame) * BigInt(strideOf(pointer.target));
  const address = readInteger(left, frame) + (operator === '+' ? distance : -distance);
  return integerValue(left.type, address);
}
