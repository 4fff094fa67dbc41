// Works on the three words that cpu/flags.ts describes.
import { Flag } from '../cpu/control-bits';
import { Condition, EVEN_PARITY_NIBBLES, NEUTRAL_RESULT } from '../cpu/flags';
import { Word } from '../layout';
import { Local } from './conventions';
import type { Emitter } from './emitter';
import { FlagSource } from './path';
import { type Assembler, Op } from './wasm/assembler';

/** Reads the words of the flags: from locals in a region, and from memory in the dispatcher. */
export interface FlagReader {
  get(local: number): Assembler;
}

/** The comparison of the operands that each condition amounts to after a subtraction. */
const AFTER_SUBTRACTION: Partial<Record<Condition, [holds: Op, fails: Op]>> = {
  [Condition.Below]: [Op.LtU, Op.GeU],
  [Condition.Equal]: [Op.Eq, Op.Ne],
  [Condition.BelowOrEqual]: [Op.LeU, Op.GtU],
  [Condition.Less]: [Op.LtS, Op.GeS],
  [Condition.LessOrEqual]: [Op.LeS, Op.GtS],
};

/** The comparison of the result with 0 that each amounts to after a logical operation. */
const AFTER_LOGIC: Partial<Record<Condition, [holds: Op, fails: Op]>> = {
  [Condition.Equal]: [Op.Eq, Op.Ne],
  [Condition.BelowOrEqual]: [Op.Eq, Op.Ne],
  [Condition.Sign]: [Op.LtS, Op.GeS],
  [Condition.Less]: [Op.LtS, Op.GeS],
  [Condition.LessOrEqual]: [Op.LeS, Op.GtS],
};

export function pushCarry(flags: FlagReader): Assembler {
  return flags.get(Local.Carry).with(Op.And, 1);
}

export function pushOverflow(flags: FlagReader): Assembler {
  flags.get(Local.Carries).with(Op.ShrU, 31);
  return pushCarry(flags).op(Op.Xor);
}

function pushZero(flags: FlagReader): Assembler {
  return flags.get(Local.Result).op(Op.Eqz);
}

function pushSign(flags: FlagReader): Assembler {
  flags.get(Local.Result).with(Op.ShrU, 31);
  return flags.get(Local.Carry).with(Op.ShrU, 7).op(Op.Xor);
}

function pushParity(flags: FlagReader, code: Assembler): Assembler {
  code.const(EVEN_PARITY_NIBBLES);
  flags.get(Local.Result);
  flags.get(Local.Result).with(Op.ShrU, 4).op(Op.Xor).with(Op.And, 15).op(Op.ShrU);
  return flags.get(Local.Carry).with(Op.ShrU, 2).op(Op.Xor).with(Op.And, 1);
}

function pushLess(flags: FlagReader): Assembler {
  pushSign(flags);
  return pushOverflow(flags).op(Op.Xor);
}

const GENERAL: Record<Condition, (flags: FlagReader, code: Assembler) => Assembler> = {
  [Condition.Overflow]: pushOverflow,
  [Condition.Below]: pushCarry,
  [Condition.Equal]: pushZero,
  [Condition.BelowOrEqual]: pushCarry,
  [Condition.Sign]: pushSign,
  [Condition.Parity]: pushParity,
  [Condition.Less]: pushLess,
  [Condition.LessOrEqual]: pushLess,
};

/** Pushes 1 if a condition code holds, else 0. */
export function pushCondition(emitter: Emitter, conditionCode: number): Assembler {
  const { code, path } = emitter;
  const condition: Condition = conditionCode >> 1;
  const negated = conditionCode & 1;
  const comparison = AFTER_SUBTRACTION[condition];
  if (path.flags === FlagSource.Subtraction && comparison) {
    return code.get(Local.Left).get(Local.Right).op(comparison[negated]);
  }
  const sign = AFTER_LOGIC[condition];
  if (path.flags === FlagSource.Logic && sign) return code.get(Local.Result).with(sign[negated], 0);
  GENERAL[condition](emitter, code);
  if (condition === Condition.BelowOrEqual || condition === Condition.LessOrEqual) {
    pushZero(emitter).op(Op.Or);
  }
  return negated ? code.op(Op.Eqz) : code;
}

export function pushEflags(flags: FlagReader, code: Assembler): Assembler {
  code.word(Word.ControlFlags).with(Op.Or, Flag.AlwaysOne);
  pushCarry(flags).op(Op.Or);
  pushParity(flags, code).with(Op.Shl, 2).op(Op.Or);
  flags.get(Local.Carries).with(Op.And, Flag.Adjust).op(Op.Or);
  pushZero(flags).with(Op.Shl, 6).op(Op.Or);
  pushSign(flags).with(Op.Shl, 7).op(Op.Or);
  return pushOverflow(flags).with(Op.Shl, 11).op(Op.Or);
}

/** As ring 0 does for POPF and IRET. */
export function loadEflags(emitter: Emitter, from: Local): void {
  const { code } = emitter;
  emitter.changeFlags();
  code.setWord(Word.ControlFlags, () =>
    code.get(from).with(Op.And, Flag.Unprivileged | Flag.Iopl | Flag.Interrupt),
  );
  code.const(0).const(NEUTRAL_RESULT).get(from).with(Op.And, Flag.Zero).op(Op.Select);
  code.set(Local.Result);
  code.get(from).with(Op.ShrU, 11).get(from).op(Op.Xor).with(Op.Shl, 31);
  code.get(from).with(Op.And, Flag.Adjust).op(Op.Or).set(Local.Carries);
  code
    .get(from)
    .with(Op.Xor, Flag.Parity)
    .with(Op.And, Flag.Carry | Flag.Parity | Flag.Sign);
  code.set(Local.Carry);
}

/** Pops OF and then CF, for an instruction that has set `Local.Result` and clears AF. */
export function setFlags(emitter: Emitter): void {
  const { code } = emitter;
  emitter.changeFlags();
  code.set(Local.Carries).tee(Local.Carry).get(Local.Carries).op(Op.Xor);
  code.with(Op.Shl, 31).set(Local.Carries);
}

/** Pops OF and then CF, and leaves the other flags as they are. */
export function setCarryAndOverflow(emitter: Emitter): void {
  const { code } = emitter;
  emitter.changeFlags();
  code.set(Local.Right).tee(Local.Left).get(Local.Right).op(Op.Xor).with(Op.Shl, 31);
  code.get(Local.Carries).with(Op.And, Flag.Adjust).op(Op.Or).set(Local.Carries);
  code.get(Local.Carry).with(Op.And, ~1).get(Local.Left).op(Op.Or).set(Local.Carry);
}

/** For an instruction that has set `Local.Result`. */
export function setLogicFlags(emitter: Emitter): void {
  emitter.changeFlags(FlagSource.Logic);
  emitter.code.const(0).tee(Local.Carries).set(Local.Carry);
}
