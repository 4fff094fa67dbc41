// Scan code set 1 on a US keyboard, which is what Pintos's driver reads.

const RELEASED = 0x80;
const LEFT_CTRL = 0x1d;
const LEFT_SHIFT = 0x2a;
/** Runs of neighbouring keys: the first one's code, their characters, and the same with Shift. */
const ROWS: [number, string, string][] = [
  [0x01, '\x1b1234567890-=\b\tqwertyuiop[]\r', '\x1b!@#$%^&*()_+\b\tQWERTYUIOP{}\r'],
  [0x1e, "asdfghjkl;'`", 'ASDFGHJKL:"~'],
  [0x2b, '\\zxcvbnm,./', '|ZXCVBNM<>?'],
  [0x39, ' ', ' '],
];
const SAME_KEY: Record<string, string> = { '\n': '\r', '\x7f': '\b' };
const CTRL_TO_LETTER = 0x60;

/** The presses and releases that type `text`. Characters that have no key are left out. */
export function scancodesFor(text: Uint8Array): Uint8Array {
  return Uint8Array.from([...text].flatMap(strokesFor));
}

function strokesFor(code: number): number[] {
  const typed = String.fromCharCode(code);
  const character = SAME_KEY[typed] ?? typed;
  for (const [first, plain, shifted] of ROWS) {
    if (plain.includes(character)) return holding(first + plain.indexOf(character), []);
    if (shifted.includes(character)) {
      return holding(LEFT_SHIFT, holding(first + shifted.indexOf(character), []));
    }
  }
  const isCtrlLetter = /[a-z]/.test(String.fromCharCode(code + CTRL_TO_LETTER));
  return isCtrlLetter ? holding(LEFT_CTRL, strokesFor(code + CTRL_TO_LETTER)) : [];
}

function holding(key: number, meanwhile: number[]): number[] {
  return [key, ...meanwhile, key | RELEASED];
}
