import { Word } from '../layout';
import { Cr0 } from './control-bits';
import type { Cpu } from './cpu';
import { CpuException, Vector } from './exception';
import { setArithmeticFlags } from './flags';
import { type Instruction, Operand } from './instruction';
import { Fpu, type FpuState } from './x87/fpu';

/** Wires the x87 to the processor. Most kernels never use it, so it is built on first use. */
export class Coprocessor {
  private fpu: Fpu | undefined = undefined;

  constructor(private readonly cpu: Cpu) {}

  execute(instruction: Instruction): void {
    const { cpu } = this;
    if (cpu.state[Word.Cr0] & (Cr0.Emulation | Cr0.TaskSwitched)) {
      throw new CpuException(Vector.DeviceNotAvailable);
    }
    const address = instruction.target === Operand.Memory ? cpu.address(instruction, 1, false) : 0;
    const { variant, size } = instruction;
    this.connected().execute(variant >> 8, variant & 0xff, address >>> 0, size === 2 ? 2 : 4);
    // Its registers are not among the state words, so a loop that uses it is never taken as idle.
    cpu.needsAttention = true;
  }

  save(): FpuState | undefined {
    return this.fpu?.save();
  }

  restore(state: FpuState | undefined): void {
    if (state) this.connected().restore(state);
    else this.fpu = undefined;
  }

  private connected(): Fpu {
    const { cpu } = this;
    const { mmu } = cpu;
    return (this.fpu ??= new Fpu({
      read: (address, length) => {
        const bytes = new Uint8Array(length);
        for (let at = 0; at < length; at++) bytes[at] = mmu.read((address + at) | 0, 1);
        return bytes;
      },
      write: (address, bytes) => {
        mmu.prepareWrite(address | 0, bytes.length);
        bytes.forEach((byte, at) => mmu.write((address + at) | 0, 1, byte));
      },
      get eflags(): number {
        return cpu.eflags;
      },
      set eflags(value: number) {
        setArithmeticFlags(cpu.state, value);
      },
      setAx: (value) => cpu.setRegister(Word.Eax, 2, value),
      invalidOpcode: () => {
        throw new CpuException(Vector.InvalidOpcode);
      },
    }));
  }
}
