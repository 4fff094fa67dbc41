import { finite, infinity, INTEGER_BIT, magnitude, nan, type Float } from './float';

export interface Format {
  readonly bytes: number;
  /** Bits of significand, with the integer bit. */
  readonly precision: number;
  /** The largest power of two, which is also the bias. The smallest normal one is 1 minus this. */
  readonly maxExponent: number;
}

export const SINGLE: Format = { bytes: 4, precision: 24, maxExponent: 127 };
export const DOUBLE: Format = { bytes: 8, precision: 53, maxExponent: 1023 };
export const EXTENDED: Format = { bytes: 10, precision: 64, maxExponent: 16383 };

/** Encodings that the 387 dropped behave like this NaN: any use gives the indefinite. */
export const UNSUPPORTED = nan(true, INTEGER_BIT);

export function unsignedFrom(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function bytesFrom(value: bigint, length: number): Uint8Array {
  const view = new DataView(new ArrayBuffer(16));
  view.setBigUint64(0, value, true);
  view.setBigUint64(8, value >> 64n, true);
  return new Uint8Array(view.buffer, 0, length);
}

/** Only the 80-bit format stores the integer bit. */
function storedBits(format: Format): number {
  return format === EXTENDED ? format.precision : format.precision - 1;
}

export function isDenormal(value: Float, format: Format): boolean {
  return value.kind === 'finite' && magnitude(value) < 1 - format.maxExponent;
}

export function decode(bytes: Uint8Array, format: Format): Float {
  const { precision, maxExponent } = format;
  const bits = unsignedFrom(bytes);
  const negative = bytes[format.bytes - 1] >= 0x80;
  const allOnes = 2 * maxExponent + 1;
  const biased = Number(bits >> BigInt(storedBits(format))) & allOnes;
  const integerBit = 1n << BigInt(precision - 1);
  let significand = BigInt.asUintN(storedBits(format), bits);
  if (biased !== 0) {
    if (format === EXTENDED && significand < integerBit) return UNSUPPORTED;
    significand |= integerBit;
  }
  if (biased !== allOnes) {
    return finite(negative, significand, Math.max(biased, 1) - maxExponent - (precision - 1));
  }
  if (significand === integerBit) return infinity(negative);
  return nan(negative, significand << BigInt(EXTENDED.precision - precision));
}

/** Encodes a value that the format can hold exactly. */
export function encode(value: Float, format: Format): Uint8Array {
  const { precision, maxExponent } = format;
  let biased = 0;
  let significand = 0n;
  if (value.kind === 'finite') {
    const leading = Math.max(magnitude(value), 1 - maxExponent);
    significand = value.significand << BigInt(value.exponent - leading + precision - 1);
    if (significand >> BigInt(precision - 1)) biased = leading + maxExponent;
  } else if (value.kind !== 'zero') {
    biased = 2 * maxExponent + 1;
    significand = (value.significand | INTEGER_BIT) >> BigInt(EXTENDED.precision - precision);
  }
  const stored = storedBits(format);
  const bits = (BigInt(biased) << BigInt(stored)) | BigInt.asUintN(stored, significand);
  const bytes = bytesFrom(bits, format.bytes);
  if (value.negative) bytes[format.bytes - 1] |= 0x80;
  return bytes;
}
