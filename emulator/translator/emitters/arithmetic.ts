import { Flag } from '../../cpu/control-bits';
import { Operand } from '../../cpu/instruction';
import { Word } from '../../layout';
import { Local } from '../conventions';
import type { Emit, Emitter } from '../emitter';
import { pushCarry, setFlags, setLogicFlags } from '../flag-emitter';
import { Access } from '../memory-emitter';
import { FlagSource } from '../path';
import { Op } from '../wasm/assembler';

/** From `Local.Left` and `Local.Right` to `Local.Result` and the flags. */
type Compute = (emitter: Emitter, size: number) => void;

function sum(operator: Op.Add | Op.Sub, withCarry: boolean): Compute {
  return (emitter, size) => {
    const { code } = emitter;
    const [smaller, larger] =
      operator === Op.Add ? [Local.Result, Local.Left] : [Local.Left, Local.Right];
    code.get(Local.Left).get(Local.Right).op(operator);
    if (withCarry) pushCarry(emitter).op(operator);
    emitter.signExtend(size).tee(Local.Result);
    code.get(Local.Left).op(Op.Xor).get(Local.Right).op(Op.Xor).set(Local.Carries);
    code.get(smaller).get(larger).op(Op.LtU);
    if (withCarry) code.get(smaller).get(larger).op(Op.Eq).get(Local.Carry).op(Op.And).op(Op.Or);
    code.set(Local.Carry);
    const compares = operator === Op.Sub && !withCarry;
    emitter.changeFlags(compares ? FlagSource.Subtraction : FlagSource.Unknown);
  };
}

function logic(operator: Op): Compute {
  return (emitter) => {
    emitter.code.get(Local.Left).get(Local.Right).op(operator).set(Local.Result);
    setLogicFlags(emitter);
  };
}

function binary(compute: Compute, writes = true): Emit {
  return (emitter, instruction) => {
    const target = emitter.locate(
      instruction,
      instruction.target,
      writes ? Access.Write : Access.Read,
    );
    emitter.read(instruction, instruction.source).set(Local.Right);
    emitter.load(target).set(Local.Left);
    compute(emitter, instruction.size);
    if (writes) emitter.store(target, Local.Result);
  };
}

/** ADD and SUB, which as `sub $12, %esp` must not lose track of the stack window. */
function offset(operator: Op.Add | Op.Sub): Emit {
  const emit = binary(sum(operator, false));
  return (emitter, instruction) => {
    const { target, source, size, immediate } = instruction;
    const anchor = size === 4 && source === Operand.Immediate ? emitter.anchor(target) : undefined;
    emit(emitter, instruction);
    if (!anchor) return;
    const distance = operator === Op.Add ? immediate : -immediate;
    emitter.setAnchor(target, { window: anchor.window, offset: anchor.offset + distance });
  };
}

function step(delta: 1 | -1): Emit {
  return (emitter, instruction) => {
    const { code } = emitter;
    const target = emitter.locate(instruction, instruction.target, Access.Write);
    const edge = -1 << (instruction.size * 8 - 1);
    emitter.load(target).tee(Local.Left).with(Op.Add, delta);
    emitter.signExtend(instruction.size).set(Local.Result);
    pushCarry(emitter);
    code.get(delta > 0 ? Local.Result : Local.Left).with(Op.Eq, edge);
    setFlags(emitter);
    code.get(Local.Left).get(Local.Result).op(Op.Xor).with(Op.And, Flag.Adjust);
    code.get(Local.Carries).op(Op.Or).set(Local.Carries);
    emitter.store(target, Local.Result);
  };
}

const subtract = sum(Op.Sub, false);

export const ARITHMETIC = {
  add: offset(Op.Add),
  sub: offset(Op.Sub),
  adc: binary(sum(Op.Add, true)),
  sbb: binary(sum(Op.Sub, true)),
  cmp: binary(subtract, false),
  and: binary(logic(Op.And)),
  or: binary(logic(Op.Or)),
  xor: binary(logic(Op.Xor)),
  test: binary(logic(Op.And), false),
  inc: step(1),
  dec: step(-1),

  not(emitter, instruction): void {
    const target = emitter.locate(instruction, instruction.target, Access.Write);
    emitter.load(target).with(Op.Xor, -1).set(Local.Value);
    emitter.store(target, Local.Value);
  },

  neg(emitter, instruction): void {
    const target = emitter.locate(instruction, instruction.target, Access.Write);
    emitter.load(target).set(Local.Right).const(0).set(Local.Left);
    subtract(emitter, instruction.size);
    emitter.store(target, Local.Result);
  },

  cbw(emitter, { size }): void {
    emitter.get(Word.Eax);
    emitter.signExtend(size / 2).set(Local.Value);
    emitter.storeRegister(Word.Eax, size, Local.Value);
  },

  cwd(emitter, { size }): void {
    emitter.get(Word.Eax);
    emitter.signExtend(size).with(Op.ShrS, 31).set(Local.Value);
    emitter.storeRegister(Word.Edx, size, Local.Value);
  },
} satisfies Record<string, Emit>;
