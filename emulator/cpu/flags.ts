// The arithmetic flags are kept in three words that are cheap to write, in both tiers:
//   Result   the last result, sign-extended: gives ZF, SF and PF
//   Carries  bit 31 is the carry into the sign bit (so OF = it xor CF); bit 4 is AF
//   Carry    bit 0 is CF; bits 2 and 7 flip PF and SF, for mixes that no result has
import { Word } from '../layout';
import { Flag } from './control-bits';

/** Bit n says whether the number n has an even count of ones. */
export const EVEN_PARITY_NIBBLES = 0x9669;
/** A result that is not zero, not negative, and has even parity. */
export const NEUTRAL_RESULT = 0x100;

export function carryFlag(state: Int32Array): number {
  return state[Word.Carry] & 1;
}

export function overflowFlag(state: Int32Array): number {
  return (state[Word.Carries] >>> 31) ^ (state[Word.Carry] & 1);
}

function signFlag(state: Int32Array): number {
  return (state[Word.Result] >>> 31) ^ (state[Word.Carry] >>> 7);
}

function parityFlag(state: Int32Array): number {
  const result = state[Word.Result];
  return ((EVEN_PARITY_NIBBLES >> ((result ^ (result >> 4)) & 15)) ^ (state[Word.Carry] >> 2)) & 1;
}

/** For results that leave AF clear. */
export function setFlags(state: Int32Array, result: number, carry: number, overflow: number): void {
  state[Word.Result] = result;
  state[Word.Carries] = (carry ^ overflow) << 31;
  state[Word.Carry] = carry;
}

export function setCarryAndOverflow(state: Int32Array, carry: number, overflow: number): void {
  state[Word.Carries] = (state[Word.Carries] & Flag.Adjust) | ((carry ^ overflow) << 31);
  state[Word.Carry] = (state[Word.Carry] & ~1) | carry;
}

export function setCarry(state: Int32Array, carry: number): void {
  setCarryAndOverflow(state, carry, overflowFlag(state));
}

export function setZero(state: Int32Array, zero: boolean): void {
  setArithmeticFlags(state, (readEflags(state) & ~Flag.Zero) | (zero ? Flag.Zero : 0));
}

export function readEflags(state: Int32Array): number {
  return (
    state[Word.ControlFlags] |
    Flag.AlwaysOne |
    carryFlag(state) |
    (parityFlag(state) << 2) |
    (state[Word.Carries] & Flag.Adjust) |
    (state[Word.Result] === 0 ? Flag.Zero : 0) |
    (signFlag(state) << 7) |
    (overflowFlag(state) << 11)
  );
}

export function setArithmeticFlags(state: Int32Array, eflags: number): void {
  state[Word.Result] = eflags & Flag.Zero ? 0 : NEUTRAL_RESULT;
  state[Word.Carries] = (eflags & Flag.Adjust) | (((eflags >> 11) ^ eflags) << 31);
  state[Word.Carry] = (eflags ^ Flag.Parity) & (Flag.Carry | Flag.Parity | Flag.Sign);
}

/** The upper three bits of a condition code; the lowest bit negates it. */
export const enum Condition {
  Overflow,
  Below,
  Equal,
  BelowOrEqual,
  Sign,
  Parity,
  Less,
  LessOrEqual,
}

function holds(state: Int32Array, condition: Condition): boolean {
  switch (condition) {
    case Condition.Equal:
      return state[Word.Result] === 0;
    case Condition.Below:
      return carryFlag(state) === 1;
    case Condition.BelowOrEqual:
      return carryFlag(state) === 1 || state[Word.Result] === 0;
    case Condition.Less:
      return signFlag(state) !== overflowFlag(state);
    case Condition.LessOrEqual:
      return signFlag(state) !== overflowFlag(state) || state[Word.Result] === 0;
    case Condition.Sign:
      return signFlag(state) === 1;
    case Condition.Overflow:
      return overflowFlag(state) === 1;
    case Condition.Parity:
      return parityFlag(state) === 1;
  }
}

export function testCondition(state: Int32Array, code: number): boolean {
  return holds(state, code >> 1) !== ((code & 1) === 1);
}
