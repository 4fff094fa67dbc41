// OF is defined only for a count of 1. For other counts it is that of the last single shift.
import { carryFlag, setCarryAndOverflow, setFlags } from '../flags';
import { type Handler, Operand, signExtend, zeroExtend } from '../instruction';

export const COUNT_MASK = 31;

/** `value` is sign-extended and `count` is 1 to 31. */
type Shift = (state: Int32Array, value: number, count: number, size: number) => number;

function shift(operation: Shift): Handler {
  return (cpu, instruction) => {
    const { size } = instruction;
    const value = cpu.readForUpdate(instruction, size);
    const count = cpu.read(instruction, instruction.source, 1) & COUNT_MASK;
    if (count !== 0) cpu.writeTarget(instruction, size, operation(cpu.state, value, count, size));
  };
}

/** `almost` is the value shifted by one less than the count. */
function finish(state: Int32Array, almost: number, result: number, carry: number): number {
  setFlags(state, result, carry, (almost ^ result) >>> 31);
  return result;
}

function rotateLeft(value: number, count: number, size: number): number {
  const bits = size * 8;
  const distance = count % bits;
  return signExtend((value << distance) | (zeroExtend(value, size) >>> (bits - distance)), size);
}

function rotateThroughCarry(left: boolean): Shift {
  return (state, value, count, size) => {
    const bits = size * 8;
    const distance = count % (bits + 1);
    if (distance === 0) return value;
    let result = value;
    let carry = carryFlag(state);
    for (let done = 0; done < distance; done++) {
      const out = left ? result >>> 31 : result & 1;
      const next = left
        ? (result << 1) | carry
        : (zeroExtend(result, size) >>> 1) | (carry << (bits - 1));
      result = signExtend(next, size);
      carry = out;
    }
    setCarryAndOverflow(state, carry, (value ^ result) >>> 31);
    return result;
  };
}

function shiftDouble(left: boolean): Handler {
  return (cpu, instruction) => {
    const { size, third } = instruction;
    const value = cpu.readForUpdate(instruction, size);
    const count =
      (third === Operand.Immediate ? instruction.immediate : cpu.state[third]) & COUNT_MASK;
    if (count === 0) return;
    const fill = cpu.register(instruction.source, size);
    const shifted = (distance: number): number => {
      if (size === 4) {
        if (distance === 0) return value;
        return left
          ? (value << distance) | (fill >>> (32 - distance))
          : (value >>> distance) | (fill << (32 - distance));
      }
      const both = (fill << 16) | (value & 0xffff);
      return signExtend(rotateLeft(both, left ? distance : 32 - distance, 4), 2);
    };
    const almost = shifted(count - 1);
    const result = finish(cpu.state, almost, shifted(count), left ? almost >>> 31 : almost & 1);
    cpu.writeTarget(instruction, size, result);
  };
}

export const SHIFTS = {
  shl: shift((state, value, count, size) => {
    const almost = signExtend(value << (count - 1), size);
    return finish(state, almost, signExtend(almost << 1, size), almost >>> 31);
  }),

  shr: shift((state, value, count, size) => {
    const almost = zeroExtend(value, size) >>> (count - 1);
    return finish(state, signExtend(almost, size), almost >>> 1, almost & 1);
  }),

  sar: shift((state, value, count) => {
    const almost = value >> (count - 1);
    return finish(state, almost, almost >> 1, almost & 1);
  }),

  rol: shift((state, value, count, size) => {
    const result = rotateLeft(value, count, size);
    setCarryAndOverflow(state, result & 1, (result >>> 31) ^ (result & 1));
    return result;
  }),

  ror: shift((state, value, count, size) => {
    const result = rotateLeft(value, 32 - count, size);
    setCarryAndOverflow(state, result >>> 31, (result ^ signExtend(result << 1, size)) >>> 31);
    return result;
  }),

  rcl: shift(rotateThroughCarry(true)),
  rcr: shift(rotateThroughCarry(false)),
  shld: shiftDouble(true),
  shrd: shiftDouble(false),
} satisfies Record<string, Handler>;
