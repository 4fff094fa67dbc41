// A program is a block as the templates read it: a header, then a record for each instruction.
import { Area, TlbEntry } from '../../layout';

/** Byte offsets of 32-bit fields. */
export const enum Header {
  Linear = 0,
  /** What the TLB must hold for `Linear`, or else other code is mapped there. */
  TlbEntry = 4,
  Steps = 8,
  Runs = 12,
  /** When `Runs` reaches this, the program is hot and returns without running. */
  HotAt = 16,
  /** The table index of the region that starts here, or 0. */
  Region = 20,
  /** Whether it is one instruction, for running under the trap flag. */
  Stepping = 24,
  Size = 32,
}

/** Byte offsets. The first four fields are bytes, and the rest words. */
export const enum Field {
  Form = 0,
  /** The addresses of two registers. */
  Base = 1,
  Index = 2,
  Scale = 3,
  Displacement = 4,
  /** For a relative branch, where it goes. */
  Immediate = 8,
  /** Where each operand lies: among the registers, or in `Immediate`. */
  Target = 12,
  Source = 16,
  Third = 20,
  /** The next record's `Eip` is the address of the next instruction. */
  Eip = 24,
  /** The program's steps from this one on. */
  StepsLeft = 28,
  Size = 32,
}

/** After its last record, a program that ends in an indirect branch keeps its latest targets. */
export const KEPT_TARGETS = 32;

/** A program has the slot of its address modulo this, until another takes it. */
export const SLOT_MASK = 0x3ffff;
/** The slots of programs for the trap flag lie this far above the others. */
export const STEPPING_SLOTS = (SLOT_MASK + 1) * 4;

export function slotAddress(physical: number, stepping: boolean): number {
  const host = Area.Ram + physical - TlbEntry.Bias;
  return Area.ProgramSlots + (host & SLOT_MASK) * 4 + (stepping ? STEPPING_SLOTS : 0);
}
