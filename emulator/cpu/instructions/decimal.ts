import { Word } from '../../layout';
import { Flag } from '../control-bits';
import type { Cpu } from '../cpu';
import { CpuException, Vector } from '../exception';
import { carryFlag, setArithmeticFlags, setFlags } from '../flags';
import { type Handler, signExtend } from '../instruction';

function lowDigitOverflowed(cpu: Cpu): boolean {
  return (cpu.state[Word.Eax] & 0xf) > 9 || (cpu.eflags & Flag.Adjust) !== 0;
}

function adjustPacked(direction: 1 | -1): Handler {
  return (cpu) => {
    const { state } = cpu;
    const before = state[Word.Eax] & 0xff;
    const low = lowDigitOverflowed(cpu);
    const high = before > 0x99 || carryFlag(state) === 1;
    const result = before + direction * ((low ? 0x06 : 0) + (high ? 0x60 : 0));
    cpu.setRegister(Word.Eax, 1, result);
    setFlags(state, signExtend(result, 1), high || result < 0 ? 1 : 0, 0);
    if (low) state[Word.Carries] |= Flag.Adjust;
  };
}

function adjustUnpacked(direction: 1 | -1): Handler {
  return (cpu) => {
    const adjust = lowDigitOverflowed(cpu);
    const both = Flag.Carry | Flag.Adjust;
    cpu.setRegister(Word.Eax, 2, (cpu.state[Word.Eax] + (adjust ? direction * 0x106 : 0)) & 0xff0f);
    setArithmeticFlags(cpu.state, (cpu.eflags & ~both) | (adjust ? both : 0));
  };
}

function setDigits(cpu: Cpu, high: number, low: number): void {
  cpu.setRegister(Word.Eax, 2, (high << 8) | (low & 0xff));
  setFlags(cpu.state, signExtend(low, 1), 0, 0);
}

export const DECIMAL = {
  daa: adjustPacked(1),
  das: adjustPacked(-1),
  aaa: adjustUnpacked(1),
  aas: adjustUnpacked(-1),

  aam(cpu, { immediate: radix }): void {
    if (radix === 0) throw new CpuException(Vector.DivideError);
    const value = cpu.state[Word.Eax] & 0xff;
    setDigits(cpu, Math.floor(value / radix), value % radix);
  },

  aad(cpu, { immediate: radix }): void {
    const digits = cpu.state[Word.Eax];
    setDigits(cpu, 0, ((digits >> 8) & 0xff) * radix + (digits & 0xff));
  },
} satisfies Record<string, Handler>;
