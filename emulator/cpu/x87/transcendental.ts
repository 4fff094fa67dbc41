// These go through the host's doubles, so they are good to about 53 bits, not the chip's 64.
import { exactProduct, order } from './arithmetic';
import { fromInteger, inUnitsOf, magnitude, ONE, scaled, withSign, type Float } from './float';
import { decode, DOUBLE, encode, EXTENDED } from './formats';
import { Rounder } from './rounder';
import { DEFAULT_CONTROL, PRECISION } from './words';

/** Below this power of two, sin x, tan x and atan x are x to full precision. */
const TINY = -68;
/** FSIN, FCOS and FPTAN take arguments below two to this power. */
const MAX_ANGLE = 63;

function constant(significand: bigint, leadingPower: number): Float {
  return fromInteger(significand, leadingPower - 79);
}

// Each has 16 bits more than a register, so that it rounds by the rounding control.
export const LOG2_10 = constant(0xd49a784bcd1b8afe492bn, 1);
export const LOG2_E = constant(0xb8aa3b295c17f0bbbe87n, 0);
export const PI = constant(0xc90fdaa22168c234c4c6n, 1);
export const LOG10_2 = constant(0x9a209a84fbcff7988f89n, -2);
export const LN_2 = constant(0xb17217f7d1cf79abc9e3n, -1);

function toNumber(value: Float): number {
  const bytes = encode(new Rounder(DEFAULT_CONTROL).round(value, DOUBLE), DOUBLE);
  return new DataView(bytes.buffer).getFloat64(0, true);
}

function fromNumber(value: number): Float {
  return decode(new Uint8Array(Float64Array.of(value).buffer), DOUBLE);
}

function inexact(rounder: Rounder, value: Float): Float {
  if (value.kind === 'finite') rounder.raised |= PRECISION;
  return rounder.round(value, EXTENDED);
}

function isTiny(value: Float): boolean {
  return value.kind === 'finite' && magnitude(value) < TINY;
}

export function angleInRange(angle: Float): boolean {
  return angle.kind !== 'finite' || magnitude(angle) < MAX_ANGLE;
}

export function trigonometric(rounder: Rounder, name: 'sin' | 'cos' | 'tan', x: Float): Float {
  const decided = x.kind === 'infinity' ? rounder.invalid() : rounder.screen(x);
  if (decided) return decided;
  if (x.kind === 'zero') return name === 'cos' ? ONE : x;
  if (isTiny(x) && name !== 'cos') return inexact(rounder, x);
  return inexact(rounder, fromNumber(Math[name](toNumber(x))));
}

/** F2XM1. */
export function powerOfTwoMinusOne(rounder: Rounder, x: Float): Float {
  const decided = rounder.screen(x);
  if (decided) return decided;
  if (isTiny(x)) return inexact(rounder, exactProduct(rounder, x, LN_2));
  return inexact(rounder, fromNumber(Math.expm1(toNumber(x) * Math.LN2)));
}

/** FPATAN. */
export function arctangent(rounder: Rounder, y: Float, x: Float): Float {
  const decided = rounder.screen(y, x);
  if (decided) return decided;
  // Only the ratio matters, so bring both into the range of a double.
  const [ofY, ofX] = [y, x].map((value) => (value.kind === 'finite' ? magnitude(value) : 0));
  const power = y.kind === 'finite' && x.kind === 'finite' ? ofY - ofX : 0;
  const unitX = toNumber(scaled(x, -ofX));
  if (power < TINY && !x.negative) {
    return inexact(rounder, scaled(fromNumber(toNumber(scaled(y, -ofY)) / unitX), power));
  }
  return inexact(rounder, fromNumber(Math.atan2(toNumber(scaled(y, power - ofY)), unitX)));
}

/** FYL2X. */
export function timesLog2(rounder: Rounder, y: Float, x: Float): Float {
  const decided = rounder.screen(y, x);
  if (decided) return decided;
  if (x.kind === 'zero' && y.kind === 'finite') return rounder.divideByZero(!y.negative);
  if (x.negative && x.kind !== 'zero') return rounder.invalid();
  return inexact(rounder, exactProduct(rounder, y, log2(x)));
}

/** FYL2XP1. */
export function timesLog2OfOnePlus(rounder: Rounder, y: Float, x: Float): Float {
  const decided = rounder.screen(y, x);
  if (decided) return decided;
  if (order(x, withSign(ONE, true)) < 0) return rounder.invalid();
  const logarithm = isTiny(x)
    ? exactProduct(rounder, x, LOG2_E)
    : fromNumber(Math.log1p(toNumber(x)) * Math.LOG2E);
  return inexact(rounder, exactProduct(rounder, y, logarithm));
}

function log2(x: Float): Float {
  if (x.kind !== 'finite') return fromNumber(Math.log2(toNumber(x)));
  const power = magnitude(x);
  if (power !== 0 && power !== -1) {
    return fromNumber(power + Math.log2(toNumber(scaled(x, -power))));
  }
  // Near 1, subtract before rounding to a double, or the low bits are lost.
  const fraction = inUnitsOf(x, x.exponent) - inUnitsOf(ONE, x.exponent);
  return fromNumber(Math.log1p(toNumber(fromInteger(fraction, x.exponent))) * Math.LOG2E);
}
