import { Word } from '../../layout';
import type { Cpu } from '../cpu';
import { testCondition } from '../flags';
import type { Handler, Instruction } from '../instruction';

function jump(cpu: Cpu, target: number, size: number): void {
  cpu.nextEip = size === 4 ? target | 0 : target & 0xffff;
}

function jumpRelative(cpu: Cpu, instruction: Instruction): void {
  jump(cpu, cpu.nextEip + instruction.immediate, instruction.size);
}

function loop(goesOn: (isZero: boolean) => boolean): Handler {
  return (cpu, instruction) => {
    const count = (cpu.register(Word.Ecx, instruction.addressSize) - 1) | 0;
    cpu.setRegister(Word.Ecx, instruction.addressSize, count);
    if (count !== 0 && goesOn(cpu.state[Word.Result] === 0)) jumpRelative(cpu, instruction);
  };
}

export const BRANCHES = {
  jmp: jumpRelative,
  loop: loop(() => true),
  loope: loop((isZero) => isZero),
  loopne: loop((isZero) => !isZero),

  jcc(cpu, instruction): void {
    if (testCondition(cpu.state, instruction.variant)) jumpRelative(cpu, instruction);
  },

  jcxz(cpu, instruction): void {
    if (cpu.register(Word.Ecx, instruction.addressSize) === 0) jumpRelative(cpu, instruction);
  },

  jmpIndirect(cpu, instruction): void {
    jump(cpu, cpu.read(instruction, instruction.target, instruction.size), instruction.size);
  },

  call(cpu, instruction): void {
    cpu.push(cpu.nextEip, instruction.size);
    jumpRelative(cpu, instruction);
  },

  callIndirect(cpu, instruction): void {
    const target = cpu.read(instruction, instruction.target, instruction.size);
    cpu.push(cpu.nextEip, instruction.size);
    jump(cpu, target, instruction.size);
  },

  ret(cpu, { size, immediate }): void {
    jump(cpu, cpu.readStack(0, size), size);
    cpu.moveStack(size + immediate);
  },
} satisfies Record<string, Handler>;
