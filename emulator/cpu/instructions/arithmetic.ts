// Operands are sign-extended, which keeps their unsigned order, so one formula serves every size.
import { Word } from '../../layout';
import { Flag } from '../control-bits';
import { carryFlag, setFlags, setZero } from '../flags';
import { type Handler, Operand, signExtend } from '../instruction';

type Binary = (state: Int32Array, left: number, right: number, size: number) => number;

function add(state: Int32Array, left: number, right: number, size: number, carry = 0): number {
  const result = signExtend(left + right + carry, size);
  state[Word.Result] = result;
  state[Word.Carries] = left ^ right ^ result;
  state[Word.Carry] = result >>> 0 < left >>> 0 || (carry === 1 && result === left) ? 1 : 0;
  return result;
}

export function subtract(
  state: Int32Array,
  left: number,
  right: number,
  size: number,
  borrow = 0,
): number {
  const result = signExtend(left - right - borrow, size);
  state[Word.Result] = result;
  state[Word.Carries] = left ^ right ^ result;
  state[Word.Carry] = left >>> 0 < right >>> 0 || (borrow === 1 && left === right) ? 1 : 0;
  return result;
}

function logical(state: Int32Array, result: number): number {
  setFlags(state, result, 0, 0);
  return result;
}

function update(operation: Binary): Handler {
  return (cpu, instruction) => {
    const { size } = instruction;
    const left = cpu.readForUpdate(instruction, size);
    const right = cpu.read(instruction, instruction.source, size);
    cpu.writeTarget(instruction, size, operation(cpu.state, left, right, size));
  };
}

/** INC and DEC, which leave CF alone. */
function step(delta: 1 | -1): Handler {
  return (cpu, instruction) => {
    const { state } = cpu;
    const before = cpu.readForUpdate(instruction, instruction.size);
    const result = signExtend(before + delta, instruction.size);
    const overflow = (delta > 0 ? ~before & result : before & ~result) >>> 31;
    setFlags(state, result, carryFlag(state), overflow);
    state[Word.Carries] |= (before ^ result) & Flag.Adjust;
    cpu.writeTarget(instruction, instruction.size, result);
  };
}

export const ARITHMETIC = {
  add: update(add),
  sub: update(subtract),
  adc: update((state, left, right, size) => add(state, left, right, size, carryFlag(state))),
  sbb: update((state, left, right, size) => subtract(state, left, right, size, carryFlag(state))),
  and: update((state, left, right) => logical(state, left & right)),
  or: update((state, left, right) => logical(state, left | right)),
  xor: update((state, left, right) => logical(state, left ^ right)),
  inc: step(1),
  dec: step(-1),

  cmp(cpu, instruction): void {
    const { size } = instruction;
    const left = cpu.read(instruction, instruction.target, size);
    subtract(cpu.state, left, cpu.read(instruction, instruction.source, size), size);
  },

  test(cpu, instruction): void {
    const left = cpu.read(instruction, instruction.target, instruction.size);
    logical(cpu.state, left & cpu.read(instruction, instruction.source, instruction.size));
  },

  not(cpu, instruction): void {
    const { size } = instruction;
    cpu.writeTarget(instruction, size, ~cpu.readForUpdate(instruction, size));
  },

  neg(cpu, instruction): void {
    const { size } = instruction;
    const value = cpu.readForUpdate(instruction, size);
    cpu.writeTarget(instruction, size, subtract(cpu.state, 0, value, size));
  },

  xadd(cpu, instruction): void {
    const { size, source } = instruction;
    const before = cpu.readForUpdate(instruction, size);
    const sum = add(cpu.state, before, cpu.register(source, size), size);
    // The source may be part of the address; if it is the target too, the sum wins.
    if (instruction.target !== Operand.Memory) cpu.setRegister(source, size, before);
    cpu.writeTarget(instruction, size, sum);
    if (instruction.target === Operand.Memory) cpu.setRegister(source, size, before);
  },

  cmpxchg(cpu, instruction): void {
    const { size } = instruction;
    const found = cpu.readForUpdate(instruction, size);
    const equal = subtract(cpu.state, cpu.register(Word.Eax, size), found, size) === 0;
    cpu.writeTarget(instruction, size, equal ? cpu.register(instruction.source, size) : found);
    if (!equal) cpu.setRegister(Word.Eax, size, found);
  },

  cmpxchg8b(cpu, instruction): void {
    const { state, mmu } = cpu;
    const lowAddress = cpu.address(instruction, 8, true);
    const highAddress = (lowAddress + 4) | 0;
    mmu.prepareWrite(lowAddress, 8);
    const low = mmu.read(lowAddress, 4);
    const high = mmu.read(highAddress, 4);
    const equal = low === state[Word.Eax] && high === state[Word.Edx];
    mmu.write(lowAddress, 4, equal ? state[Word.Ebx] : low);
    mmu.write(highAddress, 4, equal ? state[Word.Ecx] : high);
    state[Word.Eax] = low;
    state[Word.Edx] = high;
    setZero(state, equal);
  },
} satisfies Record<string, Handler>;
