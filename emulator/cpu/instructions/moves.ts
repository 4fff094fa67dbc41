import { Word } from '../../layout';
import { testCondition } from '../flags';
import { type Handler, zeroExtend } from '../instruction';

export const MOVES = {
  nop(): void {},

  mov(cpu, instruction): void {
    const { size } = instruction;
    cpu.writeTarget(instruction, size, cpu.read(instruction, instruction.source, size));
  },

  movsx(cpu, instruction): void {
    const value = cpu.read(instruction, instruction.source, instruction.variant);
    cpu.setRegister(instruction.target, instruction.size, value);
  },

  movzx(cpu, instruction): void {
    const value = cpu.read(instruction, instruction.source, instruction.variant);
    cpu.setRegister(instruction.target, instruction.size, zeroExtend(value, instruction.variant));
  },

  cmov(cpu, instruction): void {
    const { size, target } = instruction;
    const value = cpu.read(instruction, instruction.source, size);
    if (testCondition(cpu.state, instruction.variant)) cpu.setRegister(target, size, value);
  },

  lea(cpu, instruction): void {
    cpu.setRegister(instruction.target, instruction.size, cpu.offset(instruction));
  },

  xchg(cpu, instruction): void {
    const { size, source } = instruction;
    const value = cpu.readForUpdate(instruction, size);
    cpu.writeTarget(instruction, size, cpu.register(source, size));
    cpu.setRegister(source, size, value);
  },

  xlat(cpu, { segment, addressSize }): void {
    const offset = zeroExtend(cpu.state[Word.Ebx] + (cpu.state[Word.Eax] & 0xff), addressSize) | 0;
    cpu.setRegister(Word.Eax, 1, cpu.mmu.read(cpu.segments.linear(segment, offset, 1, false), 1));
  },
} satisfies Record<string, Handler>;
