import { Operand } from '../../cpu/instruction';
import { Word } from '../../layout';
import { Local } from '../conventions';
import type { Emit } from '../emitter';
import { pushCondition } from '../flag-emitter';
import { Access } from '../memory-emitter';
import { Op } from '../wasm/assembler';

function extend(signed: boolean): Emit {
  return (emitter, instruction) => {
    const source = emitter.locate(
      instruction,
      instruction.source,
      Access.Read,
      instruction.variant,
    );
    emitter.load(source, signed).set(Local.Value);
    emitter.storeRegister(instruction.target, instruction.size, Local.Value);
  };
}

export const MOVES = {
  nop(): void {},
  movsx: extend(true),
  movzx: extend(false),

  mov(emitter, instruction): void {
    const { target, source, size } = instruction;
    if (size === 4 && target < Operand.Memory && source < Operand.Memory) {
      emitter.offsetRegister(target, source, 0);
      return;
    }
    const location = emitter.locate(instruction, target, Access.Write);
    emitter.read(instruction, source).set(Local.Value);
    emitter.store(location, Local.Value);
  },

  lea(emitter, instruction): void {
    const { target, base, index, size } = instruction;
    if (size === 4 && base !== Word.Zero && index === Word.Zero) {
      emitter.offsetRegister(target, base, instruction.displacement);
      return;
    }
    emitter.memory.address(instruction).set(Local.Value);
    emitter.storeRegister(target, size, Local.Value);
  },

  xchg(emitter, instruction): void {
    const target = emitter.locate(instruction, instruction.target, Access.Write);
    emitter.load(target).set(Local.Extra);
    emitter.read(instruction, instruction.source).set(Local.Value);
    emitter.store(target, Local.Value);
    emitter.storeRegister(instruction.source, instruction.size, Local.Extra);
  },

  cmov(emitter, instruction): void {
    emitter.read(instruction, instruction.source);
    emitter.read(instruction, instruction.target);
    pushCondition(emitter, instruction.variant).op(Op.Select).set(Local.Value);
    emitter.storeRegister(instruction.target, instruction.size, Local.Value);
  },

  setcc(emitter, instruction): void {
    const target = emitter.locate(instruction, instruction.target, Access.Write);
    pushCondition(emitter, instruction.variant).set(Local.Value);
    emitter.store(target, Local.Value);
  },
} satisfies Record<string, Emit>;
