import { Register } from './layout';

/**
 * Pintos's assembly routines have no unwind tables, and each tree edits them. They are straight
 * code, though, so we find their caller by playing them to their end on a copy of the registers.
 * Calls return at once, and the stack switch of `switch_threads` switches back.
 */

type Word = number | undefined;

export interface WalkMemory {
  read(address: number, length: number): Uint8Array;
  readU32(address: number): Word;
}

export interface WalkEnd {
  kind: 'ret' | 'iret';
  /** The address of that last instruction. */
  pc: number;
  /** The registers just before it. */
  registers: Word[];
  savedAt: Word[];
  /** The instruction after the one that loads another thread's stack pointer. */
  afterStackSwitch: Word;
  /** Whether the general registers had yet to be pushed. */
  pushedAll: boolean;
  /** Reads memory as the routine leaves it. */
  readU32(address: number): Word;
}

const MAX_INSTRUCTIONS = 100;
const MAX_INSTRUCTION_LENGTH = 15;
const PUSH_SEGMENT = [0x06, 0x0e, 0x16, 0x1e];
const POP_SEGMENT = [0x07, 0x17, 0x1f];
/** nop, fwait, cli, sti, cld, and the operand-size prefix of a segment load. */
const NO_EFFECT = [0x90, 0x9b, 0xfa, 0xfb, 0xfc, 0x66];
const GROUP_ADD = 0;
const GROUP_SUB = 5;
const GROUP_CMP = 7;
const GROUP_CALL = 2;
const GROUP_PUSH = 6;

interface Operand {
  /** The ModRM byte's middle field: a register, or more of the opcode. */
  field: number;
  /** Set if the operand is a register. */
  register?: number;
  address?: Word;
}

class Walk {
  private readonly written = new Map<number, Word>();
  private readonly savedAt: Word[] = [];
  private afterStackSwitch: Word;
  private pushedAll = false;
  private code = new DataView(new ArrayBuffer(0));
  private length = 0;

  constructor(
    private readonly memory: WalkMemory,
    private readonly registers: Word[],
    private pc: number,
  ) {}

  run(): WalkEnd | undefined {
    for (let count = 0; count < MAX_INSTRUCTIONS; count++) {
      const bytes = new Uint8Array(MAX_INSTRUCTION_LENGTH);
      bytes.set(this.memory.read(this.pc, MAX_INSTRUCTION_LENGTH));
      this.code = new DataView(bytes.buffer);
      this.length = 0;
      const opcode = this.byte();
      if (opcode === 0xc3 || opcode === 0xcf) return this.end(opcode === 0xc3 ? 'ret' : 'iret');
      if (!this.executeStack(opcode) && !this.executeOther(opcode)) return undefined;
      if (this.registers[Register.esp] === undefined) return undefined;
      this.pc = (this.pc + this.length) >>> 0;
    }
    return undefined;
  }

  private end(kind: WalkEnd['kind']): WalkEnd {
    const { pc, registers, savedAt, afterStackSwitch, pushedAll } = this;
    const readU32 = (address: number): Word => this.load(address);
    return { kind, pc, registers, savedAt, afterStackSwitch, pushedAll, readU32 };
  }

  private executeStack(opcode: number): boolean {
    const { registers } = this;
    const second = this.code.getUint8(1);
    if (opcode >= 0x50 && opcode <= 0x57) this.push(registers[opcode & 7]);
    else if (opcode >= 0x58 && opcode <= 0x5f) this.popInto(opcode & 7);
    else if (opcode === 0x60) this.pushAll();
    else if (opcode === 0x61) this.popAll();
    else if (opcode === 0x68) this.push(this.immediate(4) >>> 0);
    else if (opcode === 0x6a) this.push(this.immediate(1) >>> 0);
    else if (opcode === 0x9c || PUSH_SEGMENT.includes(opcode)) this.push(undefined);
    else if (opcode === 0x9d || POP_SEGMENT.includes(opcode)) this.addToStack(4);
    else if (opcode === 0x0f && (second & 0xf6) === 0xa0) {
      // push and pop of fs and gs
      if (this.byte() & 1) this.addToStack(4);
      else this.push(undefined);
    } else return false;
    return true;
  }

  private executeOther(opcode: number): boolean {
    if (NO_EFFECT.includes(opcode)) return true;
    if (opcode >= 0xb8 && opcode <= 0xbf) this.registers[opcode & 7] = this.immediate(4) >>> 0;
    else if (opcode === 0xe8) this.immediate(4);
    else if (opcode === 0xe9 || opcode === 0xeb) this.pc += this.immediate(opcode === 0xe9 ? 4 : 1);
    else if (opcode === 0xa1) this.registers[Register.eax] = this.load(this.immediate(4) >>> 0);
    else return this.executeWithOperand(opcode, this.operand());
    return true;
  }

  private executeWithOperand(opcode: number, operand: Operand): boolean {
    const { field } = operand;
    if (opcode === 0x8b && field === Register.esp && operand.register === undefined) {
      this.afterStackSwitch = this.pc + this.length;
    } else if (opcode === 0x8b) this.registers[field] = this.get(operand);
    else if (opcode === 0x89) this.set(operand, this.registers[field]);
    else if (opcode === 0x8d) this.registers[field] = operand.address;
    else if (opcode === 0xff && field === GROUP_PUSH) this.push(this.get(operand));
    else if (opcode === 0x81 || opcode === 0x83) this.arithmetic(operand, opcode === 0x81 ? 4 : 1);
    else if (opcode < 0x38 && (opcode & 7) === 1) this.set(operand, undefined);
    else if (opcode < 0x38 && (opcode & 7) === 3) this.registers[field] = undefined;
    else {
      const isFloatingPoint = opcode >= 0xd8 && opcode <= 0xdf;
      return isFloatingPoint || opcode === 0x8e || (opcode === 0xff && field === GROUP_CALL);
    }
    return true;
  }

  private arithmetic(operand: Operand, size: 1 | 4): void {
    const amount = this.immediate(size);
    if (operand.field === GROUP_CMP) return;
    const sign = operand.field === GROUP_ADD ? 1 : operand.field === GROUP_SUB ? -1 : undefined;
    this.set(operand, sum(this.get(operand), sign && sign * amount));
  }

  private operand(): Operand {
    const modrm = this.byte();
    const mode = modrm >> 6;
    const field = (modrm >> 3) & 7;
    let base = modrm & 7;
    if (mode === 3) return { field, register: base };
    let address: Word = 0;
    if (base === Register.esp) {
      const sib = this.byte();
      const index = (sib >> 3) & 7;
      const value = index === Register.esp ? 0 : this.registers[index];
      address = value && value << (sib >> 6);
      base = sib & 7;
    }
    const absolute = mode === 0 && base === Register.ebp;
    if (!absolute) address = sum(address, this.registers[base]);
    if (absolute || mode > 0) address = sum(address, this.immediate(mode === 1 ? 1 : 4));
    return { field, address };
  }

  private get({ register, address }: Operand): Word {
    if (register !== undefined) return this.registers[register];
    return address === undefined ? undefined : this.load(address);
  }

  private set({ register, address }: Operand, value: Word): void {
    if (register !== undefined) this.registers[register] = value;
    else if (address !== undefined) this.written.set(address, value);
  }

  private pushAll(): void {
    this.pushedAll = true;
    const values = [...this.registers];
    for (let register = Register.eax; register <= Register.edi; register++) {
      this.push(values[register]);
    }
  }

  private popAll(): void {
    for (let register = Register.edi; register >= Register.eax; register--) {
      if (register === Register.esp) this.addToStack(4);
      else this.popInto(register);
    }
  }

  private push(value: Word): void {
    this.written.set(this.addToStack(-4), value);
  }

  private popInto(register: number): void {
    const slot = (this.addToStack(4) - 4) >>> 0;
    this.registers[register] = this.load(slot);
    this.savedAt[register] = this.written.has(slot) ? undefined : slot;
  }

  private addToStack(bytes: number): number {
    return (this.registers[Register.esp] = ((this.registers[Register.esp] ?? 0) + bytes) >>> 0);
  }

  private load(address: number): Word {
    return this.written.has(address) ? this.written.get(address) : this.memory.readU32(address);
  }

  private byte(): number {
    return this.code.getUint8(this.length++);
  }

  private immediate(size: 1 | 4): number {
    const offset = this.length;
    this.length += size;
    return size === 1 ? this.code.getInt8(offset) : this.code.getInt32(offset, true);
  }
}

function sum(a: Word, b: Word): Word {
  return a === undefined || b === undefined ? undefined : (a + b) >>> 0;
}

/** Undefined if the code is not a straight run of instructions that we know. */
export function walkAssembly(
  memory: WalkMemory,
  registers: readonly Word[],
  pc: number,
): WalkEnd | undefined {
  return new Walk(memory, [...registers], pc).run();
}
