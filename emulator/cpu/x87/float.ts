/**
 * An exact value: a finite one is `significand * 2 ** exponent`, with a significand of any length.
 * A NaN keeps its payload in `significand`, laid out as in the 80-bit format.
 */
export interface Float {
  readonly kind: 'zero' | 'finite' | 'infinity' | 'nan';
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export const INTEGER_BIT = 1n << 63n;
export const QUIET_BIT = 1n << 62n;

export function zero(negative: boolean): Float {
  return { kind: 'zero', negative, significand: 0n, exponent: 0 };
}

export function infinity(negative: boolean): Float {
  return { kind: 'infinity', negative, significand: 0n, exponent: 0 };
}

export function nan(negative: boolean, significand: bigint): Float {
  return { kind: 'nan', negative, significand, exponent: 0 };
}

export function finite(negative: boolean, significand: bigint, exponent: number): Float {
  return significand === 0n ? zero(negative) : { kind: 'finite', negative, significand, exponent };
}

export function fromInteger(value: bigint, exponent = 0): Float {
  return finite(value < 0n, value < 0n ? -value : value, exponent);
}

/** The result of an invalid operation. */
export const INDEFINITE = nan(true, INTEGER_BIT | QUIET_BIT);
export const ONE = fromInteger(1n);

export function isSignalling(value: Float): boolean {
  return value.kind === 'nan' && (value.significand & QUIET_BIT) === 0n;
}

export function withSign(value: Float, negative: boolean): Float {
  return { ...value, negative };
}

export function scaled(value: Float, power: number): Float {
  return value.kind === 'finite' ? { ...value, exponent: value.exponent + power } : value;
}

export function bitLength(value: bigint): number {
  const hex = value.toString(16);
  return (hex.length - 1) * 4 + 32 - Math.clz32(parseInt(hex[0], 16));
}

/** The power of two of the leading bit. */
export function magnitude(value: Float): number {
  return value.exponent + bitLength(value.significand) - 1;
}

/** The value as a signed count of units of `2 ** exponent`, which is at most its own exponent. */
export function inUnitsOf(value: Float, exponent: number): bigint {
  const units = value.significand << BigInt(value.exponent - exponent);
  return value.negative ? -units : units;
}
