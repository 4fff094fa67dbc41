import type { Instruction } from '../../cpu/instruction';
import { Word } from '../../layout';
import { Local } from '../conventions';
import type { Emit, Emitter } from '../emitter';
import { pushEflags } from '../flag-emitter';
import { Access, type Place } from '../memory-emitter';

const ALL_REGISTERS = 32;

/** Where PUSHA keeps a register. */
function slotOf({ local, offset }: Place, register: Word): Place {
  return { local, offset: offset + 4 * (Word.Edi - register) };
}

function pushReturnAddress(emitter: Emitter, instruction: Instruction): void {
  emitter.pushNextEip(instruction).set(Local.Value);
  emitter.push(Local.Value);
}

/** For 32-bit operands. Branches leave their target in `Local.Extra` if it is not constant. */
export const STACK = {
  push(emitter, instruction): void {
    emitter.read(instruction, instruction.target).set(Local.Value);
    emitter.push(Local.Value);
  },

  pushf(emitter): void {
    pushEflags(emitter, emitter.code).set(Local.Value);
    emitter.push(Local.Value);
  },

  pusha(emitter): void {
    const place = emitter.memory.stack(Word.Esp, -ALL_REGISTERS, ALL_REGISTERS, Access.Push);
    for (let register = Word.Eax; register <= Word.Edi; register++) {
      emitter.memory.store(slotOf(place, register), 4, register as number);
    }
    emitter.offsetRegister(Word.Esp, Word.Esp, -ALL_REGISTERS);
  },

  popa(emitter): void {
    const place = emitter.memory.stack(Word.Esp, 0, ALL_REGISTERS, Access.Read);
    for (let register = Word.Eax; register <= Word.Edi; register++) {
      if (register === Word.Esp) continue;
      emitter.memory.load(slotOf(place, register), 4, true);
      emitter.set(register);
    }
    emitter.offsetRegister(Word.Esp, Word.Esp, ALL_REGISTERS);
  },

  leave(emitter): void {
    const place = emitter.memory.stack(Word.Ebp, 0, 4, Access.Read);
    emitter.offsetRegister(Word.Esp, Word.Ebp, 4);
    emitter.memory.load(place, 4, true);
    emitter.set(Word.Ebp);
  },

  jmp(): void {},
  jcc(): void {},
  call: pushReturnAddress,

  jmpIndirect(emitter, instruction): void {
    emitter.read(instruction, instruction.target).set(Local.Extra);
  },

  callIndirect(emitter, instruction): void {
    emitter.read(instruction, instruction.target).set(Local.Extra);
    pushReturnAddress(emitter, instruction);
  },

  ret(emitter, { immediate }): void {
    emitter.peek(0).set(Local.Extra);
    emitter.offsetRegister(Word.Esp, Word.Esp, 4 + immediate);
  },
} satisfies Record<string, Emit>;

/** For a 32-bit register. */
export const pop: Emit = (emitter, { target }) => {
  emitter.peek(0);
  emitter.offsetRegister(Word.Esp, Word.Esp, 4);
  emitter.set(target);
};
