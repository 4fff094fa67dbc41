// These give the undefined flags the same values as cpu/instructions/shifts.ts does.
import { type Instruction, Operand } from '../../cpu/instruction';
import { COUNT_MASK } from '../../cpu/instructions/shifts';
import { Local } from '../conventions';
import type { Emit, Emitter } from '../emitter';
import { setCarryAndOverflow, setFlags } from '../flag-emitter';
import { Access } from '../memory-emitter';
import { Op } from '../wasm/assembler';

/** Shifts `Local.Value` by `Local.Extra`, which is 1 to 31, and sets the flags. */
type Shift = (emitter: Emitter, instruction: Instruction) => void;

function shift(compute: Shift): Emit {
  return (emitter, instruction) => {
    const { code } = emitter;
    const count = instruction.third === Operand.None ? instruction.source : instruction.third;
    const target = emitter.locate(instruction, instruction.target, Access.Write);
    const mayBeZero = count !== Operand.Immediate || (instruction.immediate & COUNT_MASK) === 0;
    emitter.read(instruction, count, 4).with(Op.And, COUNT_MASK).set(Local.Extra);
    if (mayBeZero) code.get(Local.Extra).open(Op.If);
    emitter.load(target).set(Local.Value);
    compute(emitter, instruction);
    emitter.store(target, Local.Value);
    if (mayBeZero) code.end();
  };
}

/** `Local.Left` is the value shifted by one less than the count; pops the result. */
function finish(emitter: Emitter, left: boolean): void {
  const { code } = emitter;
  code.tee(Local.Result).set(Local.Value);
  code.get(Local.Left).with(left ? Op.ShrU : Op.And, left ? 31 : 1);
  code.get(Local.Left).get(Local.Result).op(Op.Xor).with(Op.ShrU, 31);
  setFlags(emitter);
}

function shiftDouble(left: boolean): Emit {
  const [towards, away] = left ? [Op.Shl, Op.ShrU] : [Op.ShrU, Op.Shl];
  return shift((emitter, { source }) => {
    const { code } = emitter;
    emitter.get(source).const(32).get(Local.Extra).op(Op.Sub).op(away).set(Local.Right);
    code.get(Local.Value).get(Local.Extra).with(Op.Sub, 1).op(towards);
    code.get(Local.Right).with(away, 1).op(Op.Or).set(Local.Left);
    code.get(Local.Value).get(Local.Extra).op(towards).get(Local.Right).op(Op.Or);
    finish(emitter, left);
  });
}

export const SHIFTS = {
  shl: shift((emitter, { size }) => {
    const { code } = emitter;
    code.get(Local.Value).get(Local.Extra).with(Op.Sub, 1).op(Op.Shl);
    emitter.signExtend(size).set(Local.Left).get(Local.Value).get(Local.Extra).op(Op.Shl);
    emitter.signExtend(size);
    finish(emitter, true);
  }),

  shr: shift((emitter, { size }) => {
    emitter.code.get(Local.Value);
    emitter.zeroExtend(size).tee(Local.Value).get(Local.Extra).with(Op.Sub, 1).op(Op.ShrU);
    emitter.signExtend(size).set(Local.Left).get(Local.Value).get(Local.Extra).op(Op.ShrU);
    finish(emitter, false);
  }),

  sar: shift((emitter) => {
    const { code } = emitter;
    code.get(Local.Value).get(Local.Extra).with(Op.Sub, 1).op(Op.ShrS).set(Local.Left);
    code.get(Local.Value).get(Local.Extra).op(Op.ShrS);
    finish(emitter, false);
  }),
} satisfies Record<string, Emit>;

/** For 32-bit operands. */
export const WIDE_SHIFTS = {
  shld: shiftDouble(true),
  shrd: shiftDouble(false),

  rol: shift((emitter) => {
    const { code } = emitter;
    code.get(Local.Value).get(Local.Extra).op(Op.Rotl).tee(Local.Value).with(Op.And, 1);
    code.get(Local.Value).with(Op.ShrU, 31).get(Local.Value).op(Op.Xor).with(Op.And, 1);
    setCarryAndOverflow(emitter);
  }),

  ror: shift((emitter) => {
    const { code } = emitter;
    code.get(Local.Value).get(Local.Extra).op(Op.Rotr).tee(Local.Value).with(Op.ShrU, 31);
    code.get(Local.Value).with(Op.Shl, 1).get(Local.Value).op(Op.Xor).with(Op.ShrU, 31);
    setCarryAndOverflow(emitter);
  }),
} satisfies Record<string, Emit>;
