import { setCarry, setFlags, testCondition } from '../flags';
import { type Handler, Operand, signExtend, zeroExtend } from '../instruction';

function bitTest(change?: (value: number, mask: number) => number): Handler {
  return (cpu, instruction) => {
    const { size, target, source } = instruction;
    const number = cpu.read(instruction, source, size);
    const bit = number & (size * 8 - 1);
    let value: number;
    if (target === Operand.Memory) {
      // A bit number in a register may reach far outside the operand.
      const distance = source === Operand.Immediate ? 0 : (number - bit) >> 3;
      const offset = zeroExtend(cpu.offset(instruction) + distance, instruction.addressSize) | 0;
      const linear = cpu.segments.linear(instruction.segment, offset, size, change !== undefined);
      if (change) cpu.mmu.prepareWrite(linear, size);
      value = cpu.mmu.read(linear, size);
      if (change) cpu.mmu.write(linear, size, change(value, 1 << bit));
    } else {
      value = cpu.register(target, size);
      if (change) cpu.setRegister(target, size, change(value, 1 << bit));
    }
    setCarry(cpu.state, (value >> bit) & 1);
  };
}

function bitScan(find: (value: number) => number): Handler {
  return (cpu, instruction) => {
    const { size } = instruction;
    const value = zeroExtend(cpu.read(instruction, instruction.source, size), size);
    setFlags(cpu.state, signExtend(value, size), 0, 0);
    if (value !== 0) cpu.setRegister(instruction.target, size, find(value));
  };
}

export const BITS = {
  bt: bitTest(),
  bts: bitTest((value, mask) => value | mask),
  btr: bitTest((value, mask) => value & ~mask),
  btc: bitTest((value, mask) => value ^ mask),
  bsf: bitScan((value) => 31 - Math.clz32(value & -value)),
  bsr: bitScan((value) => 31 - Math.clz32(value)),

  setcc(cpu, instruction): void {
    cpu.writeTarget(instruction, 1, testCondition(cpu.state, instruction.variant) ? 1 : 0);
  },

  bswap({ state }, { target }): void {
    const value = state[target];
    state[target] =
      (value << 24) | ((value & 0xff00) << 8) | ((value >>> 8) & 0xff00) | (value >>> 24);
  },
} satisfies Record<string, Handler>;
