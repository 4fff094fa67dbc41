import { Word } from '../../layout';
import { CpuException, Vector } from '../exception';
import { setFlags } from '../flags';
import { type Handler, Operand, signExtend, zeroExtend } from '../instruction';

const AH = 4;
const TWO_TO_32 = 2 ** 32;

/** How many values an operand of a size can have. */
function range(size: number): number {
  return size === 4 ? TWO_TO_32 : 1 << (size * 8);
}

/** The register that holds the upper half of a double-width value. */
function upperHalf(size: number): number {
  return size === 1 ? AH : Word.Edx;
}

/** The half of `left * right` above `size` bytes. Each factor may be signed or unsigned. */
function productHigh(left: number, right: number, size: number): number {
  if (size < 4) return signExtend(Math.floor((left * right) / range(size)), size);
  // The product may need 64 bits, but its rounding error is far below half of 2^32.
  return Math.round((left * right - (Math.imul(left, right) >>> 0)) / TWO_TO_32) | 0;
}

function multiplyWide(signed: boolean): Handler {
  const extend = signed ? signExtend : zeroExtend;
  return (cpu, instruction) => {
    const { size } = instruction;
    const right = extend(cpu.read(instruction, instruction.target, size), size);
    const left = extend(cpu.state[Word.Eax], size);
    const low = signExtend(Math.imul(left, right), size);
    const high = productHigh(left, right, size);
    const lost = high === (signed ? low >> 31 : 0) ? 0 : 1;
    cpu.setRegister(Word.Eax, size, low);
    cpu.setRegister(upperHalf(size), size, high);
    setFlags(cpu.state, low, lost, lost);
  };
}

function divide(signed: boolean): Handler {
  const extend = signed ? signExtend : zeroExtend;
  return (cpu, instruction) => {
    const { size } = instruction;
    const divisor = extend(cpu.read(instruction, instruction.target, size), size);
    if (divisor === 0) throw new CpuException(Vector.DivideError);
    const high = extend(cpu.register(upperHalf(size), size), size);
    const low = zeroExtend(cpu.state[Word.Eax], size);
    const dividend = high * range(size) + low;
    const quotient = Number.isSafeInteger(dividend)
      ? Math.trunc(dividend / divisor)
      : Number(((BigInt(high) << 32n) + BigInt(low)) / BigInt(divisor));
    if (extend(quotient, size) !== quotient) throw new CpuException(Vector.DivideError);
    cpu.setRegister(Word.Eax, size, quotient | 0);
    cpu.setRegister(upperHalf(size), size, low - Math.imul(quotient, divisor));
  };
}

export const MULTIPLY = {
  mul: multiplyWide(false),
  imulWide: multiplyWide(true),
  div: divide(false),
  idiv: divide(true),

  imul(cpu, instruction): void {
    const { size, target } = instruction;
    const left = cpu.read(instruction, instruction.source, size);
    const right =
      instruction.third === Operand.None ? cpu.register(target, size) : instruction.immediate;
    const result = signExtend(Math.imul(left, right), size);
    const lost = left * right === result ? 0 : 1;
    cpu.setRegister(target, size, result);
    setFlags(cpu.state, result, lost, lost);
  },

  cbw(cpu, { size }): void {
    cpu.setRegister(Word.Eax, size, cpu.register(Word.Eax, size / 2));
  },

  cwd(cpu, { size }): void {
    cpu.setRegister(Word.Edx, size, cpu.register(Word.Eax, size) >> 31);
  },
} satisfies Record<string, Handler>;
