/** Just enough of the i386's encoding (Intel SDM volume 2, chapter 2) to follow the stack. */

const MAX_LENGTH = 15;
const OPERAND_SIZE_PREFIX = 0x66;
const ADDRESS_SIZE_PREFIX = 0x67;
const ESCAPE = 0x0f;
const USES_SIB = 4;
const NO_INDEX = 4;
const NO_BASE = 5;
const TEST_GROUP = [0xf6, 0xf7];

/**
 * What follows each opcode, sixteen to a row: `m` ModR/M, `b` a byte, `w` a word, `z` a word or
 * doubleword, `B` and `Z` ModR/M and then that, `a` an address, `f` a far pointer, `e` the operands
 * of `enter`, `.` nothing, `p` another opcode (it is a prefix), `x` a third opcode byte, `?` unknown.
 */
const ONE_BYTE_LAYOUTS = [
  'mmmmbz..mmmmbz.?',
  'mmmmbz..mmmmbz..',
  'mmmmbzp.mmmmbzp.',
  'mmmmbzp.mmmmbzp.',
  '................',
  '................',
  '..mmppppzZbB....',
  'bbbbbbbbbbbbbbbb',
  'BZBBmmmmmmmmmmmm',
  '..........f.....',
  'aaaa....bz......',
  'bbbbbbbbzzzzzzzz',
  'BBw.mmBZe.w..b..',
  'mmmmbb..mmmmmmmm',
  'bbbbbbbbzzfb....',
  'p.pp..mm......mm',
].join('');
const TWO_BYTE_LAYOUTS = [
  'mmmm?.....?.?m??',
  'mmmmmmmmmmmmmmmm',
  'mmmm????mmmmmmmm',
  '......?.x?x?????',
  'mmmmmmmmmmmmmmmm',
  'mmmmmmmmmmmmmmmm',
  'mmmmmmmmmmmmmmmm',
  'BBBBmmm.mm??mmmm',
  'zzzzzzzzzzzzzzzz',
  'mmmmmmmmmmmmmmmm',
  '...mBm??...mBmmm',
  'mmmmmmmmmmBmmmmm',
  'mmBmBBBm........',
  'mmmmmmmmmmmmmmmm',
  'mmmmmmmmmmmmmmmm',
  'mmmmmmmmmmmmmmm?',
].join('');

export interface MemoryOperand {
  readonly base: number | undefined;
  readonly indexed: boolean;
  readonly displacement: number;
}

export interface Instruction {
  readonly address: number;
  /** The address of the instruction after it. */
  readonly end: number;
  /** 0x0fNN for a two-byte opcode. */
  readonly opcode: number;
  readonly operandSize: 2 | 4;
  /** The `reg` field of ModR/M: a register, or more of the opcode. */
  readonly reg?: number;
  /** The other operand of ModR/M is this register, or `memory`. */
  readonly rm?: number;
  readonly memory?: MemoryOperand;
  /** Sign-extended. */
  readonly immediate: number;
}

export type ReadCode = (address: number, length: number) => Uint8Array;

/** Undefined for bytes that a C compiler would not emit. */
export function decodeInstruction(read: ReadCode, address: number): Instruction | undefined {
  const bytes = read(address, MAX_LENGTH);
  let length = 0;
  const byte = (): number => bytes[length++] ?? 0;
  const signed = (size: number): number => {
    let value = 0;
    for (let index = 0; index < size; index++) value |= byte() << (index * 8);
    return size < 4 ? (value << (32 - size * 8)) >> (32 - size * 8) : value;
  };

  let operandSize: 2 | 4 = 4;
  let opcode = byte();
  for (; ONE_BYTE_LAYOUTS[opcode] === 'p'; opcode = byte()) {
    if (opcode === ADDRESS_SIZE_PREFIX) return undefined;
    if (opcode === OPERAND_SIZE_PREFIX) operandSize = 2;
  }
  if (opcode === ESCAPE) opcode = (ESCAPE << 8) | byte();
  let layout = (opcode > 0xff ? TWO_BYTE_LAYOUTS : ONE_BYTE_LAYOUTS)[opcode & 0xff];
  if (layout === '?') return undefined;
  if (layout === 'x') {
    byte();
    layout = opcode === 0x0f3a ? 'B' : 'm';
  }

  let [reg, rm]: (number | undefined)[] = [];
  let memory: MemoryOperand | undefined;
  if ('mBZ'.includes(layout)) {
    const modrm = byte();
    const mod = modrm >> 6;
    reg = (modrm >> 3) & 7;
    if (mod === 3) rm = modrm & 7;
    else {
      const sib = (modrm & 7) === USES_SIB ? byte() : (NO_INDEX << 3) | (modrm & 7);
      const base = mod === 0 && (sib & 7) === NO_BASE ? undefined : sib & 7;
      const displacement = signed(base === undefined ? 4 : [0, 1, 4][mod]);
      memory = { base, indexed: ((sib >> 3) & 7) !== NO_INDEX, displacement };
    }
    if (TEST_GROUP.includes(opcode) && reg < 2) layout = opcode & 1 ? 'Z' : 'B';
  }
  const sizes: Partial<Record<string, number>> = {
    b: 1,
    w: 2,
    e: 3,
    a: 4,
    f: operandSize + 2,
    z: operandSize,
  };
  const immediate = signed(sizes[layout.toLowerCase()] ?? 0);
  if (length > bytes.length) return undefined;
  return { address, end: address + length, opcode, operandSize, reg, rm, memory, immediate };
}

export type Flow =
  | { readonly kind: 'next' | 'stop' }
  | { readonly kind: 'return'; readonly popped: number }
  /** No target: it is computed. */
  | { readonly kind: 'call' | 'jump' | 'branch'; readonly target?: number };

/** Where control goes from an instruction. */
export function flowOf({ opcode, reg, end, immediate }: Instruction): Flow {
  const target = (end + immediate) >>> 0;
  const isBranch = opcode >> 4 === 0x7 || opcode >> 4 === 0x0f8 || opcode >> 2 === 0xe0 >> 2;
  if (isBranch) return { kind: 'branch', target };
  switch (opcode) {
    case 0xe9:
    case 0xeb:
      return { kind: 'jump', target };
    case 0xe8:
      return { kind: 'call', target };
    case 0xc2:
    case 0xc3:
      return { kind: 'return', popped: immediate };
    case 0xcf: // iret
    case 0x0f0b: // ud2
      return { kind: 'stop' };
    case 0xff:
      if (reg === 2) return { kind: 'call' };
      return { kind: reg === 4 ? 'jump' : 'next' };
    default:
      return { kind: 'next' };
  }
}
