import type { FpuBus } from './bus';
import { executeWithMemory } from './memory-instructions';
import { executeOnStack } from './register-instructions';
import { Stack } from './stack';
import {
  ALL_REGISTERS_BYTES,
  copyState,
  createState,
  environmentBytes,
  initialize,
  loadImage,
  saveImage,
  statusWord,
  type FpuState,
} from './state';
import { EXCEPTIONS, STACK_FAULT } from './words';

export type { FpuBus, FpuState };

const FIRST_REGISTER_FORM = 0xc0;

/**
 * The x87 of a Pentium Pro. Arithmetic is done on big integers and is exact to the last of its 64
 * bits. Exceptions are recorded in the status word but always handled as if masked.
 */
export class Fpu {
  private state = createState();

  constructor(private readonly bus: FpuBus) {}

  /** Runs one instruction with opcode D8 to DF. `address` is linear, and only for memory forms. */
  execute(opcode: number, modrm: number, address: number, operandSize: 2 | 4): void {
    const inMemory = modrm < FIRST_REGISTER_FORM;
    const reg = (modrm >> 3) & 7;
    const done = inMemory
      ? this.controlWithMemory((opcode << 4) | reg, address, operandSize)
      : this.control((opcode << 8) | modrm);
    if (done) return;
    const stack = new Stack(this.state);
    if (inMemory) executeWithMemory(stack, this.bus, opcode, reg, address);
    else executeOnStack(stack, this.bus, opcode, modrm);
    stack.commit();
  }

  save(): FpuState {
    return copyState(this.state);
  }

  restore(state: FpuState): void {
    this.state = copyState(state);
  }

  /** Returns whether it was a control instruction. */
  private control(instruction: number): boolean {
    const { state } = this;
    switch (instruction) {
      case 0xdb_e0: // FNENI, FNDISI and FSETPM do nothing since the 387
      case 0xdb_e1:
      case 0xdb_e4:
        return true;
      case 0xdb_e2: // FNCLEX
        state.status &= ~(EXCEPTIONS | STACK_FAULT);
        return true;
      case 0xdb_e3: // FNINIT
        initialize(state);
        return true;
      case 0xdf_e0: // FNSTSW AX
        this.bus.setAx(statusWord(state));
        return true;
      default:
        return false;
    }
  }

  /** Takes the opcode with the reg field as its last digit. Returns whether it was one of these. */
  private controlWithMemory(instruction: number, address: number, size: number): boolean {
    const { state, bus } = this;
    switch (instruction) {
      case 0xd9_4: // FLDENV
        loadImage(state, size, bus.read(address, environmentBytes(size)));
        return true;
      case 0xdd_4: // FRSTOR
        loadImage(state, size, bus.read(address, environmentBytes(size) + ALL_REGISTERS_BYTES));
        return true;
      case 0xd9_6: // FNSTENV
        bus.write(address, saveImage(state, size, false));
        state.control |= EXCEPTIONS;
        return true;
      case 0xdd_6: // FNSAVE
        bus.write(address, saveImage(state, size, true));
        initialize(state);
        return true;
      case 0xd9_5: // FLDCW
        state.control = bus.read(address, 2).reduceRight((word, byte) => (word << 8) | byte);
        return true;
      case 0xd9_7: // FNSTCW
        this.writeWord(address, state.control);
        return true;
      case 0xdd_7: // FNSTSW
        this.writeWord(address, statusWord(state));
        return true;
      default:
        return false;
    }
  }

  private writeWord(address: number, word: number): void {
    this.bus.write(address, Uint8Array.of(word, word >> 8));
  }
}
