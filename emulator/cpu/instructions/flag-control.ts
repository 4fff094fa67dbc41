import { Word } from '../../layout';
import { Flag } from '../control-bits';
import { generalProtection } from '../exception';
import { carryFlag, setArithmeticFlags, setCarry } from '../flags';
import type { Handler } from '../instruction';

const AH = 4;

export const FLAG_CONTROL = {
  clc: ({ state }) => setCarry(state, 0),
  stc: ({ state }) => setCarry(state, 1),
  cmc: ({ state }) => setCarry(state, carryFlag(state) ^ 1),
  salc: (cpu) => cpu.setRegister(Word.Eax, 1, -carryFlag(cpu.state)),
  lahf: (cpu) => cpu.setRegister(AH, 1, cpu.eflags),
  pushf: (cpu, { size }) => cpu.push(cpu.eflags, size),

  sahf(cpu): void {
    setArithmeticFlags(cpu.state, (cpu.eflags & ~0xff) | (cpu.register(AH, 1) & 0xff));
  },

  popf(cpu, { size }): void {
    cpu.loadEflags(cpu.readStack(0, size), size);
    cpu.moveStack(size);
  },

  cld({ state }): void {
    state[Word.ControlFlags] &= ~Flag.Direction;
  },

  std({ state }): void {
    state[Word.ControlFlags] |= Flag.Direction;
  },

  cli(cpu): void {
    if (!cpu.mayUseIo) throw generalProtection();
    cpu.state[Word.ControlFlags] &= ~Flag.Interrupt;
  },

  sti(cpu): void {
    if (!cpu.mayUseIo) throw generalProtection();
    if (!(cpu.state[Word.ControlFlags] & Flag.Interrupt)) cpu.shadowInterrupts();
    cpu.state[Word.ControlFlags] |= Flag.Interrupt;
  },
} satisfies Record<string, Handler>;
