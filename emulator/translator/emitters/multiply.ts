import { Operand } from '../../cpu/instruction';
import { Local } from '../conventions';
import type { Emit, Emitter } from '../emitter';
import { setFlags } from '../flag-emitter';
import { Op } from '../wasm/assembler';

/** From `Local.Left` and `Local.Right` to `Local.Result`, `Local.Extra` above it, and the flags. */
function multiply(emitter: Emitter, signed: boolean): void {
  const { code } = emitter;
  const widen = signed ? Op.WidenS : Op.WidenU;
  code.get(Local.Left).get(Local.Right).op(Op.Mul).set(Local.Result);
  code.get(Local.Left).op(widen).get(Local.Right).op(widen).op(Op.Mul64);
  code.shiftHalf(Op.ShrU64).op(Op.Wrap).tee(Local.Extra);
  if (signed) code.get(Local.Result).with(Op.ShrS, 31);
  else code.const(0);
  code.op(Op.Ne).tee(Local.Value).get(Local.Value);
  setFlags(emitter);
}

function multiplyWide(signed: boolean): Emit {
  return (emitter, instruction) => {
    emitter.read(instruction, instruction.target).set(Local.Right);
    emitter.get(Local.Eax).set(Local.Left);
    multiply(emitter, signed);
    emitter.storeRegister(Local.Eax, 4, Local.Result);
    emitter.storeRegister(Local.Edx, 4, Local.Extra);
  };
}

/** Pops the quotient of a division by `Local.Value`. */
function storeQuotient(emitter: Emitter): void {
  emitter.code.set(Local.Extra);
  emitter.get(Local.Eax).get(Local.Extra).get(Local.Value).op(Op.Mul).op(Op.Sub);
  emitter.set(Local.Edx);
  emitter.storeRegister(Local.Eax, 4, Local.Extra);
}

/** For 32-bit operands. */
export const MULTIPLY = {
  mul: multiplyWide(false),
  imulWide: multiplyWide(true),

  imul(emitter, instruction): void {
    const { target, source, third } = instruction;
    emitter.read(instruction, source).set(Local.Right);
    emitter.read(instruction, third === Operand.None ? target : third).set(Local.Left);
    multiply(emitter, true);
    emitter.storeRegister(target, 4, Local.Result);
  },

  div(emitter, instruction): void {
    const { code } = emitter;
    emitter.read(instruction, instruction.target).tee(Local.Value);
    emitter.get(Local.Edx).op(Op.LeU);
    emitter.declineIf();
    // A 32-bit division is several times faster on many hosts.
    emitter.get(Local.Edx).open(Op.If);
    code.get(Local.Edx).op(Op.WidenU).shiftHalf(Op.Shl64);
    emitter.get(Local.Eax).op(Op.WidenU).op(Op.Or64);
    code.get(Local.Value).op(Op.WidenU).op(Op.DivU64).op(Op.Wrap).set(Local.Extra);
    code.op(Op.Else).get(Local.Eax).get(Local.Value).op(Op.DivU).set(Local.Extra).end();
    code.get(Local.Extra);
    storeQuotient(emitter);
  },

  /** Only as compilers use it, after CDQ. */
  idiv(emitter, instruction): void {
    const { code } = emitter;
    emitter.read(instruction, instruction.target).tee(Local.Value).with(Op.Add, 1).with(Op.LeU, 1);
    emitter.get(Local.Eax).with(Op.ShrS, 31);
    emitter.get(Local.Edx).op(Op.Ne).op(Op.Or);
    emitter.declineIf();
    code.get(Local.Eax).get(Local.Value).op(Op.DivS);
    storeQuotient(emitter);
  },
} satisfies Record<string, Emit>;
