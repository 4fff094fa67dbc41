import {
  finite,
  INDEFINITE,
  infinity,
  isSignalling,
  magnitude,
  nan,
  QUIET_BIT,
  type Float,
} from './float';
import { EXTENDED, isDenormal, UNSUPPORTED, type Format } from './formats';
import {
  C1,
  DENORMAL,
  INVALID,
  OVERFLOW,
  PRECISION,
  PRECISION_CONTROL_SHIFT,
  ROUND_DOWN,
  ROUND_NEAREST,
  ROUND_UP,
  ROUNDING_CONTROL_SHIFT,
  UNDERFLOW,
  ZERO_DIVIDE,
} from './words';

/** What the precision control selects. It shortens the significand but not the exponent. */
const WORKING_FORMATS: Format[] = [24, 64, 53, 64].map((precision) => ({ ...EXTENDED, precision }));

/** Rounds the exact results of one instruction, and collects the status bits that it raises. */
export class Rounder {
  raised = 0;
  mode: number;
  readonly workingFormat: Format;

  constructor(control: number) {
    this.mode = (control >> ROUNDING_CONTROL_SHIFT) & 3;
    this.workingFormat = WORKING_FORMATS[(control >> PRECISION_CONTROL_SHIFT) & 3];
  }

  round(value: Float, format: Format = this.workingFormat): Float {
    if (value.kind !== 'finite') return value;
    const { precision, maxExponent } = format;
    const leading = magnitude(value);
    const unbounded = this.quantize(value, leading - precision + 1);
    if (magnitude(unbounded) > maxExponent) return this.overflow(value.negative, format);
    const smallest = 1 - maxExponent;
    const result = this.roundAt(value, Math.max(leading, smallest) - precision + 1);
    if (result !== value && magnitude(unbounded) < smallest) this.raised |= UNDERFLOW;
    return result;
  }

  /** Rounds to a multiple of `2 ** exponent`. Returns `value` itself if it is one. */
  roundAt(value: Float, exponent: number): Float {
    const result = this.quantize(value, exponent);
    if (result === value) return value;
    this.raised |= PRECISION;
    if (result.significand > value.significand >> BigInt(exponent - value.exponent)) {
      this.raised |= C1;
    }
    return result;
  }

  invalid(): Float {
    this.raised |= INVALID;
    return INDEFINITE;
  }

  divideByZero(negative: boolean): Float {
    this.raised |= ZERO_DIVIDE;
    return infinity(negative);
  }

  /** Examines operands. Returns the result if a NaN among them decides it (SDM table 4-7). */
  screen(a: Float, b: Float = a): Float | undefined {
    if (a.kind !== 'nan' && b.kind !== 'nan') {
      if (isDenormal(a, EXTENDED) || isDenormal(b, EXTENDED)) this.raised |= DENORMAL;
      return undefined;
    }
    if (a === UNSUPPORTED || b === UNSUPPORTED) return this.invalid();
    if (isSignalling(a) || isSignalling(b)) this.raised |= INVALID;
    let winner = a.kind === 'nan' ? a : b;
    if (a.kind === b.kind) {
      const tie = a.significand === b.significand;
      winner = (tie ? b.negative : a.significand > b.significand) ? a : b;
    }
    return nan(winner.negative, winner.significand | QUIET_BIT);
  }

  private quantize(value: Float, exponent: number): Float {
    if (value.kind !== 'finite' || exponent <= value.exponent) return value;
    const shift = BigInt(exponent - value.exponent);
    const kept = value.significand >> shift;
    const lost = value.significand - (kept << shift);
    if (lost === 0n) return value;
    const half = 1n << (shift - 1n);
    const up =
      this.mode === ROUND_NEAREST
        ? lost > half || (lost === half && (kept & 1n) === 1n)
        : this.roundsAwayFromZero(value.negative);
    return finite(value.negative, up ? kept + 1n : kept, exponent);
  }

  private roundsAwayFromZero(negative: boolean): boolean {
    return this.mode === (negative ? ROUND_DOWN : ROUND_UP);
  }

  private overflow(negative: boolean, { precision, maxExponent }: Format): Float {
    this.raised |= OVERFLOW | PRECISION;
    if (this.mode === ROUND_NEAREST || this.roundsAwayFromZero(negative)) {
      this.raised |= C1;
      return infinity(negative);
    }
    return finite(negative, (1n << BigInt(precision)) - 1n, maxExponent - precision + 1);
  }
}
