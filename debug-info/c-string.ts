const ESCAPES = new Map([
  [0x07, '\\a'],
  [0x08, '\\b'],
  [0x09, '\\t'],
  [0x0a, '\\n'],
  [0x0b, '\\v'],
  [0x0c, '\\f'],
  [0x0d, '\\r'],
  [0x5c, '\\\\'],
]);
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
/** Invisible characters, and the one that stands for invalid UTF-8, are shown as their bytes. */
const VISIBLE = /^(?!\ufffd)[\p{L}\p{N}\p{P}\p{S}]$/u;

export function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f;
}

/** The bytes as a C string literal, quotes included. Readable UTF-8 is kept as text. */
export function quoteBytes(bytes: Uint8Array): string {
  let text = '';
  for (let index = 0; index < bytes.length; index++) {
    const length = sequenceLength(bytes[index]);
    const character = length > 1 ? utf8.decode(bytes.subarray(index, index + length)) : '';
    if (VISIBLE.test(character)) {
      text += character;
      index += length - 1;
    } else text += escapeByte(bytes[index], '"');
  }
  return `"${text}"`;
}

/** One byte as a C character constant. */
export function quoteCharacter(byte: number): string {
  return byte === 0 ? "'\\0'" : `'${escapeByte(byte, "'")}'`;
}

/** The bytes before the first NUL, or all of them. */
export function beforeTerminator(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function sequenceLength(first: number): number {
  if (first >= 0xf0) return 4;
  if (first >= 0xe0) return 3;
  return first >= 0xc0 ? 2 : 1;
}

function escapeByte(byte: number, quote: string): string {
  const character = String.fromCharCode(byte);
  if (character === quote) return `\\${quote}`;
  const octal = `\\${byte.toString(8).padStart(3, '0')}`;
  return ESCAPES.get(byte) ?? (isPrintable(byte) ? character : octal);
}
