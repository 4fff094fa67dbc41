import {
  bitLength,
  finite,
  fromInteger,
  infinity,
  inUnitsOf,
  magnitude,
  scaled,
  withSign,
  zero,
  type Float,
} from './float';
import { EXTENDED } from './formats';
import type { Rounder } from './rounder';
import { ROUND_DOWN } from './words';

/** Quotients and roots are worked out to this many bits, then a sticky bit stands for the rest. */
const GUARDED_BITS = EXTENDED.precision + 4;
/** Scaling by more than this overflows or underflows whatever the value. */
const MAX_SCALE = 1n << 16n;

export type BinaryOperation = (rounder: Rounder, a: Float, b: Float) => Float;

export function add(rounder: Rounder, a: Float, b: Float): Float {
  const decided = rounder.screen(a, b);
  if (decided) return decided;
  if (a.kind === 'infinity') {
    return b.kind === 'infinity' && a.negative !== b.negative ? rounder.invalid() : a;
  }
  if (b.kind === 'infinity') return b;
  const exponent = Math.min(a.exponent, b.exponent);
  const sum = inUnitsOf(a, exponent) + inUnitsOf(b, exponent);
  if (sum !== 0n) return rounder.round(fromInteger(sum, exponent));
  return zero(a.negative === b.negative ? a.negative : rounder.mode === ROUND_DOWN);
}

export function subtract(rounder: Rounder, a: Float, b: Float): Float {
  return add(rounder, a, b.kind === 'nan' ? b : withSign(b, !b.negative));
}

export function multiply(rounder: Rounder, a: Float, b: Float): Float {
  return rounder.screen(a, b) ?? rounder.round(exactProduct(rounder, a, b));
}

export function exactProduct(rounder: Rounder, a: Float, b: Float): Float {
  const negative = a.negative !== b.negative;
  if (a.kind === 'infinity' || b.kind === 'infinity') {
    return a.kind === 'zero' || b.kind === 'zero' ? rounder.invalid() : infinity(negative);
  }
  return finite(negative, a.significand * b.significand, a.exponent + b.exponent);
}

export function divide(rounder: Rounder, a: Float, b: Float): Float {
  const negative = a.negative !== b.negative;
  if (a.kind === 'finite' && b.kind === 'zero') return rounder.divideByZero(negative);
  const decided = rounder.screen(a, b);
  if (decided) return decided;
  if (a.kind === b.kind && a.kind !== 'finite') return rounder.invalid();
  if (a.kind === 'infinity') return infinity(negative);
  if (a.kind === 'zero' || b.kind === 'infinity') return zero(negative);
  const shift = GUARDED_BITS + bitLength(b.significand);
  const dividend = a.significand << BigInt(shift);
  const sticky = dividend % b.significand === 0n ? 0n : 1n;
  const quotient = (dividend / b.significand) | sticky;
  return rounder.round(finite(negative, quotient, a.exponent - b.exponent - shift));
}

export function squareRoot(rounder: Rounder, value: Float): Float {
  if (value.negative && value.kind !== 'zero' && value.kind !== 'nan') return rounder.invalid();
  const decided = rounder.screen(value);
  if (decided || value.kind !== 'finite') return decided ?? value;
  const shift = 2 * GUARDED_BITS + (value.exponent & 1);
  const square = value.significand << BigInt(shift);
  // Newton's method, from above.
  let root = 1n << BigInt((bitLength(square) + 1) >> 1);
  for (let next; (next = (root + square / root) >> 1n) < root;) root = next;
  const sticky = root * root === square ? 0n : 1n;
  return rounder.round(finite(false, root | sticky, (value.exponent - shift) / 2));
}

export function roundToInteger(rounder: Rounder, value: Float): Float {
  return rounder.screen(value) ?? rounder.roundAt(value, 0);
}

/** FSCALE: `a` times two to the power of the integer part of `b`. */
export function scale(rounder: Rounder, a: Float, b: Float): Float {
  const decided = rounder.screen(a, b);
  if (decided) return decided;
  if (b.kind === 'infinity') {
    if (a.kind === (b.negative ? 'infinity' : 'zero')) return rounder.invalid();
    return b.negative ? zero(a.negative) : infinity(a.negative);
  }
  const whole = b.significand << BigInt(b.exponent);
  const power = Number(whole < MAX_SCALE ? whole : MAX_SCALE);
  return rounder.round(scaled(a, b.negative ? -power : power), EXTENDED);
}

/** FXTRACT: the exponent and the significand. */
export function extract(rounder: Rounder, value: Float): [Float, Float] {
  const decided = rounder.screen(value);
  if (decided) return [decided, decided];
  if (value.kind === 'zero') return [rounder.divideByZero(true), value];
  if (value.kind === 'infinity') return [infinity(false), value];
  return [fromInteger(BigInt(magnitude(value))), scaled(value, -magnitude(value))];
}

/** FPREM and FPREM1. The chip may stop part way and ask to be run again; we always finish. */
export function remainder(
  rounder: Rounder,
  a: Float,
  b: Float,
  toNearest: boolean,
): { value: Float; lowQuotientBits: number } {
  const invalid = (a.kind === 'infinity' || b.kind === 'zero') && ![a.kind, b.kind].includes('nan');
  const decided = invalid ? rounder.invalid() : rounder.screen(a, b);
  if (decided || b.kind === 'infinity') return { value: decided ?? a, lowQuotientBits: 0 };
  const exponent = Math.min(a.exponent, b.exponent);
  const dividend = inUnitsOf(withSign(a, false), exponent);
  const divisor = inUnitsOf(withSign(b, false), exponent);
  let quotient = dividend / divisor;
  if (toNearest && 2n * (dividend % divisor) + (quotient & 1n) > divisor) quotient++;
  const rest = fromInteger(dividend - quotient * divisor, exponent);
  const value = withSign(rest, rest.negative !== a.negative);
  return { value, lowQuotientBits: Number(quotient & 7n) };
}

/** Negative, zero or positive as `a` is below, equal to or above `b`. Neither is a NaN. */
export function order(a: Float, b: Float): number {
  const rank = (value: Float): number => (value.kind !== 'infinity' ? 0 : value.negative ? -1 : 1);
  if (rank(a) !== 0 || rank(b) !== 0) return rank(a) - rank(b);
  const exponent = Math.min(a.exponent, b.exponent);
  return Math.sign(Number(inUnitsOf(a, exponent) - inUnitsOf(b, exponent)));
}
