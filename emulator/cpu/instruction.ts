import { Segment, Word } from '../layout';
import type { Cpu } from './cpu';
import type { Operation } from './instructions/handlers';

export const MAX_INSTRUCTION_LENGTH = 15;

/** 0 to 7 are the general registers, as the instruction set numbers them. */
export const enum Operand {
  Memory = 8,
  Immediate,
  None,
}

export const enum Repeat {
  None,
  /** REP and REPE. */
  WhileEqual,
  WhileNotEqual,
}

export type Handler = (cpu: Cpu, instruction: Instruction) => void;

/** A decoded instruction, as both tiers read it. It holds nothing that depends on its address. */
export class Instruction {
  length = 0;
  /** Of the operands, in bytes. */
  size = 4;
  addressSize = 4;
  target: Operand = Operand.None;
  source: Operand = Operand.None;
  /** The multiplier of IMUL, or the count of SHLD and SHRD. */
  third: Operand = Operand.None;
  /** Also the distance of a relative branch. */
  immediate = 0;
  /** The selector of a far pointer, or the nesting level of ENTER. */
  secondImmediate = 0;
  /** A condition code, the number of a special register, or the size of a narrower source. */
  variant = 0;
  segment: Segment = Segment.Ds;
  base: Word = Word.Zero;
  index: Word = Word.Zero;
  scale = 0;
  displacement = 0;
  repeat: Repeat = Repeat.None;
  /** The number of its template, once the translator has looked that up. */
  form = -1;

  constructor(
    public operation: Operation,
    public run: Handler,
  ) {}
}

export function signExtend(value: number, size: number): number {
  const unused = 32 - size * 8;
  return (value << unused) >> unused;
}

export function zeroExtend(value: number, size: number): number {
  const unused = 32 - size * 8;
  return (value << unused) >>> unused;
}
