import { bytesFromInteger, unsignedFromBytes } from '../../debug-info/byte-reader';

/** Sizes above 8 bytes hold the x87's 80-bit format, padded; 16 bytes is IEEE's quadruple. */
const EXTENDED_BIAS = 16383;
const EXTENDED_SPECIAL = 0x7fff;
const QUADRUPLE_SIZE = 16;
const FLOAT_DIGITS = 9;

export function decodeFloat(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length === 4) return view.getFloat32(0, true);
  if (bytes.length === 8) return view.getFloat64(0, true);
  const isQuadruple = bytes.length === QUADRUPLE_SIZE;
  const fractionBits = isQuadruple ? 112 : 63;
  const bits = unsignedFromBytes(bytes);
  const top = Number(BigInt.asUintN(16, bits >> (isQuadruple ? 112n : 64n)));
  const exponent = top & EXTENDED_SPECIAL;
  const fraction = Number(BigInt.asUintN(fractionBits, bits)) / 2 ** fractionBits;
  const sign = top > EXTENDED_SPECIAL ? -1 : 1;
  if (exponent === EXTENDED_SPECIAL) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (1 + fraction) * 2 ** (exponent - EXTENDED_BIAS);
}

export function encodeFloat(value: number, size: number): Uint8Array {
  if (size === 4) return new Uint8Array(Float32Array.of(value).buffer);
  const double = new Uint8Array(Float64Array.of(value).buffer);
  if (size === 8) return double;

  const bits = unsignedFromBytes(double);
  const fraction = BigInt.asUintN(52, bits);
  const doubleExponent = Number((bits >> 52n) & 0x7ffn);
  let exponent = doubleExponent === 0 ? 0 : doubleExponent - 1023 + EXTENDED_BIAS;
  if (!Number.isFinite(value)) exponent = EXTENDED_SPECIAL;
  const top = ((bits >> 63n) << 15n) | BigInt(exponent);
  if (size === QUADRUPLE_SIZE) return bytesFromInteger((top << 112n) | (fraction << 60n), size);
  const integerBit = exponent === 0 ? 0n : 1n << 63n;
  return bytesFromInteger((top << 64n) | integerBit | (fraction << 11n), size);
}

/** The shortest digits that give the same number back. */
export function floatText(value: number, size: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  if (Object.is(value, -0)) return '-0';
  for (let digits = 1; size === 4 && digits <= FLOAT_DIGITS; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(value);
}
