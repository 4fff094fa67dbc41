// Pintos's assembly routines have no unwind tables, and each tree edits them. They are straight
// code, though, so we find their caller by playing them to their end on a copy of the registers.
// Calls return at once, and the stack switch of `switch_threads` switches back.
import { decodeInstruction, flowOf, type Instruction } from '../../debug-info/unwind/instruction';
import { Register } from './layout';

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

export const IRET = 0xcf;

const MAX_INSTRUCTIONS = 100;
/** Of the flags and the segment registers, whose values do not matter here. */
const OTHER_PUSHES = [0x9c, 0x06, 0x0e, 0x16, 0x1e, 0x0fa0, 0x0fa8];
const OTHER_POPS = [0x9d, 0x07, 0x17, 0x1f, 0x0fa1, 0x0fa9];
/** nop, fwait, cli, sti, cld, and a move to a segment register. */
const NO_EFFECT = [0x90, 0x9b, 0xfa, 0xfb, 0xfc, 0x8e];
const GROUP_ADD = 0;
const GROUP_SUB = 5;
const GROUP_CMP = 7;
const GROUP_PUSH = 6;

class Walk {
  private readonly written = new Map<number, Word>();
  private readonly savedAt: Word[] = [];
  private afterStackSwitch: Word;
  private pushedAll = false;

  constructor(
    private readonly memory: WalkMemory,
    private readonly registers: Word[],
  ) {}

  run(start: number): WalkEnd | undefined {
    for (let count = 0, pc = start; count < MAX_INSTRUCTIONS; count++) {
      const instruction = decodeInstruction((at, length) => this.memory.read(at, length), pc);
      if (!instruction || this.registers[Register.esp] === undefined) break;
      const flow = flowOf(instruction);
      if (flow.kind === 'return') return this.end('ret', pc);
      if (instruction.opcode === IRET) return this.end('iret', pc);
      if (flow.kind === 'jump' && flow.target !== undefined) pc = flow.target;
      else if (flow.kind === 'call' || this.execute(instruction)) pc = instruction.end;
      else break;
    }
    return undefined;
  }

  private end(kind: WalkEnd['kind'], pc: number): WalkEnd {
    const { registers, savedAt, afterStackSwitch, pushedAll } = this;
    const readU32 = (address: number): Word => this.load(address);
    return { kind, pc, registers, savedAt, afterStackSwitch, pushedAll, readU32 };
  }

  /** Returns whether the instruction is one that we know. */
  private execute(instruction: Instruction): boolean {
    const { opcode, immediate } = instruction;
    if (opcode >= 0x50 && opcode <= 0x57) this.push(this.registers[opcode & 7]);
    else if (opcode >= 0x58 && opcode <= 0x5f) this.popInto(opcode & 7);
    else if (opcode === 0x60) this.pushAll();
    else if (opcode === 0x61) this.popAll();
    else if (opcode === 0x68 || opcode === 0x6a) this.push(immediate >>> 0);
    else if (OTHER_PUSHES.includes(opcode)) this.push(undefined);
    else if (OTHER_POPS.includes(opcode)) this.addToStack(4);
    else if (opcode >= 0xb8 && opcode <= 0xbf) this.registers[opcode & 7] = immediate >>> 0;
    else if (opcode === 0xa1) this.registers[Register.eax] = this.load(immediate >>> 0);
    else return NO_EFFECT.includes(opcode) || this.executeWithOperand(instruction);
    return true;
  }

  private executeWithOperand(instruction: Instruction): boolean {
    const { opcode, reg, memory, end } = instruction;
    if (reg === undefined) return false;
    if (opcode === 0x8b && reg === Register.esp && memory) this.afterStackSwitch = end;
    else if (opcode === 0x8b) this.registers[reg] = this.get(instruction);
    else if (opcode === 0x89) this.set(instruction, this.registers[reg]);
    else if (opcode === 0x8d) this.registers[reg] = this.addressOf(instruction);
    else if (opcode === 0xff && reg === GROUP_PUSH) this.push(this.get(instruction));
    else if (opcode === 0x81 || opcode === 0x83) this.arithmetic(instruction);
    else if (opcode < 0x38 && (opcode & 7) === 1) this.set(instruction, undefined);
    else if (opcode < 0x38 && (opcode & 7) === 3) this.registers[reg] = undefined;
    else return opcode >= 0xd8 && opcode <= 0xdf; // x87
    return true;
  }

  private arithmetic(instruction: Instruction): void {
    const { reg, immediate } = instruction;
    const amount = reg === GROUP_ADD ? immediate : reg === GROUP_SUB ? -immediate : undefined;
    if (reg !== GROUP_CMP) this.set(instruction, sum(this.get(instruction), amount));
  }

  private addressOf({ memory }: Instruction): Word {
    if (!memory || memory.indexed) return undefined;
    return sum(memory.base === undefined ? 0 : this.registers[memory.base], memory.displacement);
  }

  private get(instruction: Instruction): Word {
    if (instruction.rm !== undefined) return this.registers[instruction.rm];
    const address = this.addressOf(instruction);
    return address === undefined ? undefined : this.load(address);
  }

  private set(instruction: Instruction, value: Word): void {
    const address = this.addressOf(instruction);
    if (instruction.rm !== undefined) this.registers[instruction.rm] = value;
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
  return new Walk(memory, [...registers]).run(pc);
}
