import { finite, fromInteger, INDEFINITE, inUnitsOf, type Float } from './float';
import { bytesFrom, encode, EXTENDED, unsignedFrom } from './formats';
import type { Rounder } from './rounder';
import { C1, INVALID, PRECISION } from './words';

export const BCD_BYTES = 10;
const BCD_LIMIT = 10n ** 18n;
const SIGN_BYTE = 9;

export function decodeInteger(bytes: Uint8Array): Float {
  return fromInteger(BigInt.asIntN(bytes.length * 8, unsignedFrom(bytes)));
}

/** A value that does not fit becomes the "integer indefinite", the most negative integer. */
export function encodeInteger(rounder: Rounder, value: Float, length: number): Uint8Array {
  const limit = 1n << BigInt(length * 8 - 1);
  return bytesFrom(integerBetween(rounder, value, -limit, limit - 1n) ?? -limit, length);
}

export function decodeBcd(bytes: Uint8Array): Float {
  const digits = bytes
    .subarray(0, SIGN_BYTE)
    .reduceRight((value, pair) => value * 100n + BigInt((pair >> 4) * 10 + (pair & 15)), 0n);
  return finite(bytes[SIGN_BYTE] >= 0x80, digits, 0);
}

export function encodeBcd(rounder: Rounder, value: Float): Uint8Array {
  const integer = integerBetween(rounder, value, 1n - BCD_LIMIT, BCD_LIMIT - 1n);
  if (integer === undefined) return encode(INDEFINITE, EXTENDED);
  const bytes = bytesFrom(BigInt(`0x${integer < 0n ? -integer : integer}`), BCD_BYTES);
  if (value.negative) bytes[SIGN_BYTE] = 0x80;
  return bytes;
}

function integerBetween(
  rounder: Rounder,
  value: Float,
  min: bigint,
  max: bigint,
): bigint | undefined {
  if (value.kind === 'zero' || value.kind === 'finite') {
    const integer = inUnitsOf(rounder.roundAt(value, 0), 0);
    if (integer >= min && integer <= max) return integer;
  }
  rounder.raised = (rounder.raised & ~(PRECISION | C1)) | INVALID;
  return undefined;
}
