import { corrupt, type DebugInfoError } from './debug-info-error';

const MAX_LEB128_BYTES = 19;
/** Seven bits each: 49 bits, which a number holds exactly. */
const EXACT_LEB128_BYTES = 7;
const DWARF64_ESCAPE = 0xfffffff0;
const strictUtf8 = new TextDecoder('utf-8', { fatal: true });

/** UTF-8 where it is valid, else Latin-1: compilers copy file names byte for byte. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  }
}

export function unsignedFromBytes(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function bytesFromInteger(value: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let index = 0; index < size; index++, value >>= 8n) bytes[index] = Number(value & 0xffn);
  return bytes;
}

/** A little-endian cursor that refuses to leave its bounds. */
export class ByteReader {
  constructor(
    readonly data: Uint8Array,
    readonly origin: string,
    public offset = 0,
    readonly end = data.length,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.end;
  }

  error(detail: string): DebugInfoError {
    return corrupt(this.origin, `${detail} at offset 0x${this.offset.toString(16)}`);
  }

  /** A new cursor over the same bytes. */
  at(offset: number): ByteReader {
    return new ByteReader(this.data, this.origin, offset, this.end);
  }

  /** Moves on, and returns where the skipped bytes start. */
  skip(length: number): number {
    const start = this.offset;
    if (!(length >= 0 && start >= 0 && start + length <= this.end)) {
      throw this.error('a record runs past its end');
    }
    this.offset = start + length;
    return start;
  }

  /** A cursor over the next `length` bytes, which this one skips. Offsets keep their meaning. */
  split(length: number): ByteReader {
    const start = this.skip(length);
    return new ByteReader(this.data, this.origin, start, start + length);
  }

  /** A record that starts with DWARF's "initial length". */
  record(): ByteReader {
    const length = this.u32();
    if (length >= DWARF64_ESCAPE) throw this.error('a 32-bit program has a 64-bit DWARF record');
    return this.split(length);
  }

  bytes(length: number): Uint8Array {
    const start = this.skip(length);
    return this.data.subarray(start, start + length);
  }

  u8(): number {
    const at = this.offset;
    if (at >= this.end || at < 0) throw this.error('a record runs past its end');
    this.offset = at + 1;
    return this.data[at];
  }

  s8(): number {
    return (this.u8() << 24) >> 24;
  }

  u16(): number {
    const at = this.skip(2);
    return this.data[at] | (this.data[at + 1] << 8);
  }

  s16(): number {
    return (this.u16() << 16) >> 16;
  }

  u32(): number {
    return this.s32() >>> 0;
  }

  s32(): number {
    const at = this.skip(4);
    const data = this.data;
    return data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24);
  }

  uleb(): number {
    // Nearly all are one byte long.
    const first = this.data[this.offset];
    if (first < 0x80 && this.offset < this.end) {
      this.offset++;
      return first;
    }
    return Number(this.leb128(false));
  }

  sleb(): number {
    return Number(this.leb128(true));
  }

  /** A bigint only where a number could lose bits. */
  leb128(signed: boolean): number | bigint {
    const start = this.offset;
    let value = 0;
    let scale = 1;
    for (let count = 0; count < EXACT_LEB128_BYTES; count++) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      scale *= 0x80;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale : value;
    }
    this.offset = start;
    let wide = 0n;
    for (let bits = 0; bits < MAX_LEB128_BYTES * 7; bits += 7) {
      const byte = this.u8();
      wide |= BigInt(byte & 0x7f) << BigInt(bits);
      if (byte < 0x80) return signed ? BigInt.asIntN(bits + 7, wide) : wide;
    }
    throw this.error('a number has no end');
  }

  string(): string {
    const end = this.data.indexOf(0, this.offset);
    if (end < 0) throw this.error('a string has no end');
    const text = decodeText(this.bytes(end - this.offset));
    this.skip(1);
    return text;
  }
}
