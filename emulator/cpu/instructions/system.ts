import { Word } from '../../layout';
import { Cr0, Cr4 } from '../control-bits';
import type { Cpu } from '../cpu';
import { CpuException, generalProtection, Unsupported, Vector } from '../exception';
import type { Handler } from '../instruction';
import { storeWord } from './segmentation';

const CONTROL_REGISTERS = [Word.Cr0, undefined, Word.Cr2, Word.Cr3, Word.Cr4];
const MACHINE_STATUS_BITS = 0xf;

const enum Feature {
  Fpu = 1 << 0,
  LargePages = 1 << 3,
  TimeStamp = 1 << 4,
  Cmpxchg8b = 1 << 8,
  Cmov = 1 << 15,
  All = Fpu | LargePages | TimeStamp | Cmpxchg8b | Cmov,
}

/** EAX, ECX, EDX and EBX for each leaf: "GenuineIntel", then a Pentium Pro. */
const CPUID_LEAVES = [
  [1, 0x6c65746e, 0x49656e69, 0x756e6547],
  [0x611, 0, Feature.All, 0],
];

function controlRegister(cpu: Cpu, number: number): Word {
  const word = CONTROL_REGISTERS[number];
  if (word === undefined) throw new CpuException(Vector.InvalidOpcode);
  cpu.requireRingZero();
  return word;
}

function writeControlRegister(cpu: Cpu, word: Word, written: number): void {
  const { state } = cpu;
  const value = word === Word.Cr0 ? written | Cr0.ExtensionType : written;
  if (word === Word.Cr0 && value & Cr0.Paging && !(value & Cr0.ProtectionEnable)) {
    throw generalProtection();
  }
  if (word === Word.Cr4 && value & Cr4.PhysicalAddressExtension) {
    throw new Unsupported('physical address extension');
  }
  if (state[word] === value) return;
  state[word] = value;
  if (word === Word.Cr3) cpu.mmu.tlb.switchDirectory(value);
  else if (word !== Word.Cr2) cpu.refresh();
}

export const SYSTEM = {
  privilegedNop: (cpu) => cpu.requireRingZero(),
  smsw: (cpu, instruction) => storeWord(cpu, instruction, cpu.state[Word.Cr0]),
  x87: (cpu, instruction) => cpu.coprocessor.execute(instruction),

  hlt(cpu): void {
    cpu.requireRingZero();
    cpu.state[Word.Halted] = 1;
    cpu.needsAttention = true;
  },

  movFromCr(cpu, { target, variant }): void {
    cpu.state[target] = cpu.state[controlRegister(cpu, variant)];
  },

  movToCr(cpu, { target, variant }): void {
    writeControlRegister(cpu, controlRegister(cpu, variant), cpu.state[target]);
  },

  movFromDr(cpu, { target, variant }): void {
    cpu.requireRingZero();
    cpu.state[target] = cpu.state[Word.Dr0 + variant];
  },

  movToDr(cpu, { target, variant }): void {
    cpu.requireRingZero();
    if (variant === 7 && cpu.state[target] & 0xff) throw new Unsupported('hardware breakpoints');
    cpu.state[Word.Dr0 + variant] = cpu.state[target];
  },

  lmsw(cpu, instruction): void {
    cpu.requireRingZero();
    const kept = cpu.state[Word.Cr0] & (~MACHINE_STATUS_BITS | Cr0.ProtectionEnable);
    const loaded = cpu.read(instruction, instruction.target, 2) & MACHINE_STATUS_BITS;
    writeControlRegister(cpu, Word.Cr0, kept | loaded);
  },

  clts(cpu): void {
    cpu.requireRingZero();
    cpu.state[Word.Cr0] &= ~Cr0.TaskSwitched;
  },

  wait({ state }): void {
    if (state[Word.Cr0] & Cr0.TaskSwitched && state[Word.Cr0] & Cr0.MonitorCoprocessor) {
      throw new CpuException(Vector.DeviceNotAvailable);
    }
  },

  cpuid({ state }): void {
    state.set(CPUID_LEAVES[state[Word.Eax] === 0 ? 0 : 1], Word.Eax);
  },

  rdtsc(cpu): void {
    if (cpu.state[Word.Cr4] & Cr4.TimeStampDisable) cpu.requireRingZero();
    const cycles = cpu.timeStamp();
    cpu.state[Word.Eax] = cycles;
    cpu.state[Word.Edx] = cycles / 2 ** 32;
    // A loop that reads the time is not idle.
    cpu.needsAttention = true;
  },

  invalid(): void {
    throw new CpuException(Vector.InvalidOpcode);
  },

  /** Every x86 refuses MMX and SSE while CR0.EM is set, as it is in most Pintos kernels. */
  vector({ state }): void {
    if (state[Word.Cr0] & Cr0.Emulation) throw new CpuException(Vector.InvalidOpcode);
    throw new Unsupported('MMX and SSE');
  },

  modelSpecific(cpu): void {
    cpu.requireRingZero();
    throw new Unsupported('model-specific registers');
  },

  unsupported(): void {
    throw new Unsupported('this instruction');
  },
} satisfies Record<string, Handler>;
