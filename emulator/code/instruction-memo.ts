import type { Instruction } from '../cpu/instruction';

const INDEX_BITS = 14;
/** How many bytes a lookup reads, and so the longest instruction that is kept. */
export const MEMO_BYTES = 8;
/** For each length, the bits of two words that belong to the instruction. */
const LOW_MASKS = [0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1];
const HIGH_MASKS = [0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1];

function indexOf(low: number, high: number): number {
  return Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1) >>> (32 - INDEX_BITS);
}

/**
 * Finds 32-bit instructions by their bytes. Most of a program's have been seen elsewhere, and
 * decoding is the largest cost of code that runs only once.
 */
export class InstructionMemo {
  /** By the first two bytes, the length that they had last time. Only a guess. */
  private readonly lengths = new Uint8Array(1 << 16);
  private readonly words = new Int32Array(2 << INDEX_BITS);
  private readonly instructions = new Array<Instruction | undefined>(1 << INDEX_BITS);

  /** `low` and `high` are the eight bytes from where it starts. */
  find(low: number, high: number): Instruction | undefined {
    const length = this.lengths[low & 0xffff];
    low &= LOW_MASKS[length];
    high &= HIGH_MASKS[length];
    const index = indexOf(low, high);
    const found = this.instructions[index];
    const isSame = this.words[2 * index] === low && this.words[2 * index + 1] === high;
    return isSame && found?.length === length ? found : undefined;
  }

  add(low: number, high: number, instruction: Instruction): void {
    const { length } = instruction;
    if (length > MEMO_BYTES) return;
    this.lengths[low & 0xffff] = length;
    low &= LOW_MASKS[length];
    high &= HIGH_MASKS[length];
    const index = indexOf(low, high);
    this.words[2 * index] = low;
    this.words[2 * index + 1] = high;
    this.instructions[index] = instruction;
  }
}
