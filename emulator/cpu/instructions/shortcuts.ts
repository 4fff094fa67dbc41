// The commonest 32-bit forms, written flat. A short run ends before the JavaScript engine has
// inlined anything, so until then every call that a general handler makes is paid for.
import { Page, Segment, Word } from '../../layout';
import type { Cpu } from '../cpu';
import { Condition } from '../flags';
import { type Handler, type Instruction, Operand } from '../instruction';
import { BRANCHES } from './branches';
import { MOVES } from './moves';
import { STACK } from './stack';

/** The new ESP for a plain push, or -1 if it needs the general handler. */
function pushAddress({ state, segments }: Cpu): number {
  const esp = (state[Word.Esp] - 4) | 0;
  return segments.flat && (esp & Page.OffsetMask) >= state[Word.StackFloor] ? esp : -1;
}

const moveRegister: Handler = ({ state }, { target, source }) => {
  state[target] = state[source];
};

const moveImmediate: Handler = ({ state }, { target, immediate }) => {
  state[target] = immediate;
};

const load: Handler = (cpu, instruction) => {
  if (!cpu.segments.flat) return MOVES.mov(cpu, instruction);
  const { state } = cpu;
  const { base, index, scale, displacement } = instruction;
  state[instruction.target] = cpu.mmu.read(
    (state[base] + (state[index] << scale) + displacement) | 0,
    4,
  );
};

const store: Handler = (cpu, instruction) => {
  if (!cpu.segments.flat) return MOVES.mov(cpu, instruction);
  const { state } = cpu;
  const { base, index, scale, displacement, source } = instruction;
  const value = source === Operand.Immediate ? instruction.immediate : state[source];
  cpu.mmu.write((state[base] + (state[index] << scale) + displacement) | 0, 4, value);
};

const loadAddress: Handler = ({ state }, { target, base, index, scale, displacement }) => {
  state[target] = state[base] + (state[index] << scale) + displacement;
};

const push: Handler = (cpu, instruction) => {
  const esp = pushAddress(cpu);
  if (esp === -1) return STACK.push(cpu, instruction);
  const { target } = instruction;
  cpu.mmu.write(esp, 4, target === Operand.Immediate ? instruction.immediate : cpu.state[target]);
  cpu.state[Word.Esp] = esp;
};

const pop: Handler = (cpu, instruction) => {
  if (!cpu.segments.flat) return STACK.pop(cpu, instruction);
  const { state } = cpu;
  const value = cpu.mmu.read(state[Word.Esp], 4);
  state[Word.Esp] += 4;
  state[instruction.target] = value;
};

const call: Handler = (cpu, instruction) => {
  const esp = pushAddress(cpu);
  if (esp === -1) return BRANCHES.call(cpu, instruction);
  cpu.mmu.write(esp, 4, cpu.nextEip);
  cpu.state[Word.Esp] = esp;
  cpu.nextEip = (cpu.nextEip + instruction.immediate) | 0;
};

const ret: Handler = (cpu, instruction) => {
  if (!cpu.segments.flat) return BRANCHES.ret(cpu, instruction);
  cpu.nextEip = cpu.mmu.read(cpu.state[Word.Esp], 4);
  cpu.state[Word.Esp] += 4 + instruction.immediate;
};

const jumpOnZero: Handler = (cpu, { variant, immediate }) => {
  if ((cpu.state[Word.Result] === 0) !== ((variant & 1) === 1)) {
    cpu.nextEip = (cpu.nextEip + immediate) | 0;
  }
};

const add: Handler = ({ state }, { target, source, immediate }) => {
  const left = state[target];
  const right = source === Operand.Immediate ? immediate : state[source];
  const result = (state[target] = state[Word.Result] = (left + right) | 0);
  state[Word.Carries] = left ^ right ^ result;
  state[Word.Carry] = result >>> 0 < left >>> 0 ? 1 : 0;
};

const subtract: Handler = ({ state }, { operation, target, source, immediate }) => {
  const left = state[target];
  const right = source === Operand.Immediate ? immediate : state[source];
  const result = (state[Word.Result] = (left - right) | 0);
  state[Word.Carries] = left ^ right ^ result;
  state[Word.Carry] = left >>> 0 < right >>> 0 ? 1 : 0;
  if (operation === 'sub') state[target] = result;
};

const and: Handler = ({ state }, { operation, target, source, immediate }) => {
  const result = state[target] & (source === Operand.Immediate ? immediate : state[source]);
  state[Word.Result] = result;
  state[Word.Carries] = state[Word.Carry] = 0;
  if (operation === 'and') state[target] = result;
};

/** A handler that does the same as the general one for this instruction, but sooner. */
export function shortcutFor(instruction: Instruction): Handler | undefined {
  const { size, addressSize, segment } = instruction;
  if (size !== 4 || addressSize !== 4 || segment === Segment.Cs || segment >= Segment.Fs) {
    return undefined;
  }
  const { target, source } = instruction;
  const inRegisters = target !== Operand.Memory && source !== Operand.Memory;
  switch (instruction.operation) {
    case 'mov':
      if (!inRegisters) return target === Operand.Memory ? store : load;
      return source === Operand.Immediate ? moveImmediate : moveRegister;
    case 'lea':
      return loadAddress;
    case 'call':
      return call;
    case 'ret':
      return ret;
    case 'jcc':
      return instruction.variant >> 1 === Condition.Equal ? jumpOnZero : undefined;
    case 'push':
      return inRegisters ? push : undefined;
    case 'pop':
      return inRegisters ? pop : undefined;
    case 'add':
      return inRegisters ? add : undefined;
    case 'sub':
    case 'cmp':
      return inRegisters ? subtract : undefined;
    case 'and':
    case 'test':
      return inRegisters ? and : undefined;
    default:
      return undefined;
  }
}
