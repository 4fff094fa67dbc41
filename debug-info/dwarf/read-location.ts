import type { FrameState } from '../activation';
import { bytesFromInteger, unsignedFromBytes } from '../byte-reader';
import { ADDRESS_SIZE } from './constants';
import { type Location, type Piece, Unavailable } from './location';

/** Reads `size` bytes, starting `offset` bytes into a value. Throws Unavailable. */
export function readLocation(
  location: Location,
  offset: number,
  size: number,
  state: FrameState,
): Uint8Array {
  switch (location.kind) {
    case 'memory': {
      const address = (location.address + offset) >>> 0;
      const bytes = state.readMemory(address, size);
      if (bytes.length < size) throw Unavailable.memoryAt(address + bytes.length);
      return bytes;
    }
    case 'register': {
      const value = state.register(location.register);
      if (value === undefined || offset < 0 || offset + size > ADDRESS_SIZE) {
        throw new Unavailable();
      }
      return bytesFromInteger(BigInt(value >>> (offset * 8)), size);
    }
    case 'value': {
      if (offset < 0) throw new Unavailable();
      const bytes = new Uint8Array(size);
      bytes.set(location.bytes.subarray(offset, offset + size));
      return bytes;
    }
    case 'pieces':
      return bytesFromInteger(readPieces(location.pieces, offset * 8, size * 8, state), size);
    case 'implicit-pointer':
      throw new Unavailable('synthetic pointer');
    case 'unavailable':
      throw new Unavailable(location.reason);
  }
}

/** Reads `count` bits, starting `first` bits into a value. Throws Unavailable. */
export function readBits(
  location: Location,
  first: number,
  count: number,
  state: FrameState,
): bigint {
  if (location.kind === 'pieces') return readPieces(location.pieces, first, count, state);
  const offset = Math.floor(first / 8);
  const shift = first - offset * 8;
  const bytes = readLocation(location, offset, Math.ceil((shift + count) / 8), state);
  return BigInt.asUintN(count, unsignedFromBytes(bytes) >> BigInt(shift));
}

function readPieces(
  pieces: readonly Piece[],
  first: number,
  count: number,
  state: FrameState,
): bigint {
  if (first < 0) throw new Unavailable();
  let result = 0n;
  let start = 0;
  for (const { location, bitSize, bitOffset } of pieces) {
    const from = Math.max(first, start);
    const to = Math.min(first + count, start + bitSize);
    if (from < to) {
      const bits = readBits(location, bitOffset + from - start, to - from, state);
      result |= bits << BigInt(from - first);
    }
    start += bitSize;
  }
  if (start < first + count) throw new Unavailable();
  return result;
}

/** The single place that holds some bytes of a value, and their offset in it, if there is one. */
export function narrowLocation(
  location: Location,
  offset: number,
  size: number,
): { location: Location; offset: number } {
  if (location.kind !== 'pieces') return { location, offset };
  let start = 0;
  for (const piece of location.pieces) {
    const inner = offset * 8 - start;
    if (inner >= 0 && inner + size * 8 <= piece.bitSize && (inner + piece.bitOffset) % 8 === 0) {
      return { location: piece.location, offset: (inner + piece.bitOffset) / 8 };
    }
    start += piece.bitSize;
  }
  return { location, offset };
}
