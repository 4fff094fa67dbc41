// The stack pointer moves last, so that an instruction that faults can be run again.
import { Segment, Word } from '../../layout';
import { type Handler, Operand } from '../instruction';

const REGISTER_COUNT = 8;
const LEVEL_MASK = 31;

export const STACK = {
  push(cpu, instruction): void {
    cpu.push(cpu.read(instruction, instruction.target, instruction.size), instruction.size);
  },

  pop(cpu, instruction): void {
    const { size, target } = instruction;
    const value = cpu.readStack(0, size);
    if (target !== Operand.Memory) {
      cpu.moveStack(size);
      cpu.setRegister(target, size, value);
      return;
    }
    // An address based on ESP sees its value after the pop.
    const offset = (cpu.offset(instruction) + (instruction.base === Word.Esp ? size : 0)) | 0;
    cpu.mmu.write(cpu.segments.linear(instruction.segment, offset, size, true), size, value);
    cpu.moveStack(size);
  },

  pusha(cpu, { size }): void {
    for (let number = 0; number < REGISTER_COUNT; number++) {
      cpu.writeStack(-size * (number + 1), size, cpu.state[number]);
    }
    cpu.moveStack(-size * REGISTER_COUNT);
  },

  popa(cpu, { size }): void {
    const values: number[] = [];
    for (let at = 0; at < REGISTER_COUNT; at++) values.push(cpu.readStack(size * at, size));
    cpu.moveStack(size * REGISTER_COUNT);
    for (let number = Word.Eax; number <= Word.Edi; number++) {
      if (number !== Word.Esp) cpu.setRegister(number, size, values[Word.Edi - number]);
    }
  },

  enter(cpu, { size, immediate, secondImmediate }): void {
    const { state, segments } = cpu;
    const level = secondImmediate & LEVEL_MASK;
    const mask = segments.stackMask;
    const frame = (state[Word.Esp] & ~mask) | ((state[Word.Esp] - size) & mask);
    cpu.writeStack(-size, size, state[Word.Ebp]);
    for (let depth = 1; depth <= level; depth++) {
      const outer = state[Word.Ebp] - size * depth - state[Word.Esp];
      cpu.writeStack(-size * (depth + 1), size, depth < level ? cpu.readStack(outer, size) : frame);
    }
    cpu.setRegister(Word.Ebp, size, frame);
    cpu.moveStack(-size * (level + 1) - immediate);
  },

  leave(cpu, { size }): void {
    const { state, segments } = cpu;
    const frame = state[Word.Ebp] & segments.stackMask;
    const saved = cpu.mmu.read(segments.linear(Segment.Ss, frame, size, false), size);
    cpu.setStackPointer(frame + size);
    cpu.setRegister(Word.Ebp, size, saved);
  },
} satisfies Record<string, Handler>;
