import { Segment, Word } from '../layout';
import { generalProtection } from './exception';
import { Instruction, MAX_INSTRUCTION_LENGTH, Operand, Repeat, signExtend } from './instruction';
import { HANDLERS, type Operation } from './instructions/handlers';
import { type Opcode, OPCODES, type OperandForm, TWO_BYTE } from './opcode-map';

const enum Prefix {
  Es = 0x26,
  Cs = 0x2e,
  Ss = 0x36,
  Ds = 0x3e,
  Fs = 0x64,
  Gs = 0x65,
  OperandSize = 0x66,
  AddressSize = 0x67,
  Lock = 0xf0,
  Repne = 0xf2,
  Rep = 0xf3,
  TwoByte = 0x0f,
}

const REGISTER_MODE = 3;
const BASES_16 = [Word.Ebx, Word.Ebx, Word.Ebp, Word.Ebp, Word.Esi, Word.Edi, Word.Ebp, Word.Ebx];
const INDICES_16 = [Word.Esi, Word.Edi, Word.Esi, Word.Edi];
const LOCKABLE = /^(ad[cd]|and|bt[crs]|cmpxchg(8b)?|dec|inc|neg|not|x?or|s[bu]b|xadd|xchg)$/;

/** Turns bytes into instructions. It asks for no byte that the instruction does not have. */
export class Decoder {
  private start = 0;
  private length = 0;
  private modrm = -1;
  private locked = false;
  private override: Segment | undefined = undefined;

  constructor(private readonly fetch: (address: number) => number) {}

  /** `defaultSize` is 2 in 16-bit code and 4 in 32-bit code. */
  decode(address: number, defaultSize: number): Instruction {
    this.start = address;
    this.length = 0;
    this.modrm = -1;
    this.locked = false;
    this.override = undefined;
    const instruction = new Instruction('invalid', HANDLERS.invalid);
    instruction.size = instruction.addressSize = defaultSize;
    const code = this.readPrefixes(instruction, defaultSize === 4 ? 2 : 4);
    const entry = OPCODES[code];
    const opcode = Array.isArray(entry) ? entry[this.regField()] : entry;
    if (opcode) instruction.operation = this.readOperands(instruction, opcode, code);
    if (this.override !== undefined) instruction.segment = this.override;
    instruction.length = this.length;
    instruction.run = HANDLERS[instruction.operation];
    return instruction;
  }

  /** Returns the opcode that follows them. */
  private readPrefixes(instruction: Instruction, otherSize: number): number {
    for (;;) {
      const byte: Prefix = this.byte();
      switch (byte) {
        case Prefix.TwoByte:
          return TWO_BYTE + this.byte();
        case Prefix.OperandSize:
          instruction.size = otherSize;
          break;
        case Prefix.AddressSize:
          instruction.addressSize = otherSize;
          break;
        case Prefix.Es:
        case Prefix.Cs:
        case Prefix.Ss:
        case Prefix.Ds:
          this.override = (byte - Prefix.Es) >> 3;
          break;
        case Prefix.Fs:
        case Prefix.Gs:
          this.override = Segment.Fs + byte - Prefix.Fs;
          break;
        case Prefix.Lock:
          this.locked = true;
          break;
        case Prefix.Rep:
        case Prefix.Repne:
          instruction.repeat = byte === Prefix.Rep ? Repeat.WhileEqual : Repeat.WhileNotEqual;
          break;
        default:
          return byte;
      }
    }
  }

  private readOperands(instruction: Instruction, opcode: Opcode, code: number): Operation {
    const { operation, operands } = opcode;
    if (opcode.byteSized) instruction.size = 1;
    instruction.variant = opcode.variant;
    for (let position = 0; position < operands.length; position++) {
      const form = operands[position];
      const operand = this.readOperand(instruction, form, code);
      if (form === 'M' && operand !== Operand.Memory) return 'invalid';
      if (position === 0) instruction.target = operand;
      else if (position === 1) instruction.source = operand;
      else instruction.third = operand;
    }
    if (operation === 'x87') instruction.variant = (code << 8) | this.modrm;
    if (this.locked && !(instruction.target === Operand.Memory && LOCKABLE.test(operation))) {
      return 'invalid';
    }
    return operation;
  }

  private readOperand(instruction: Instruction, form: OperandForm, code: number): Operand {
    switch (form) {
      case 'E':
      case 'M':
        return this.readAddress(instruction);
      case 'G':
        return this.regField();
      case 'Z':
        return code & 7;
      case 'Is':
        instruction.immediate = this.signed(1);
        return Operand.Immediate;
      case 'I':
        instruction.immediate = this.signed(instruction.size);
        return Operand.Immediate;
      case 'Ib':
        instruction.immediate = this.byte();
        return Operand.Immediate;
      case 'Iw':
        instruction.immediate = this.signed(2) & 0xffff;
        return Operand.Immediate;
      case 'One':
        instruction.immediate = 1;
        return Operand.Immediate;
      case 'A':
        return Word.Eax as number;
      case 'CL':
        return Word.Ecx as number;
      case 'DX':
        return Word.Edx as number;
      case 'O':
        instruction.displacement = this.signed(instruction.addressSize);
        return Operand.Memory;
      case 'R':
        return this.modrmByte() & 7;
      case 'S':
        instruction.variant = this.regField();
        return Operand.None;
      case 'Selector':
        instruction.secondImmediate = this.signed(2) & 0xffff;
        return Operand.None;
      case 'Level':
        instruction.secondImmediate = this.byte();
        return Operand.None;
    }
  }

  /** Intel SDM volume 2, tables 2-1 to 2-3. */
  private readAddress(instruction: Instruction): Operand {
    const mode = this.modrmByte() >> 6;
    const rm = this.modrm & 7;
    if (mode === REGISTER_MODE) return rm;
    let base: Word = rm;
    let absolute: boolean;
    if (instruction.addressSize === 2) {
      base = BASES_16[rm];
      instruction.index = INDICES_16[rm] ?? Word.Zero;
      absolute = mode === 0 && rm === 6;
    } else {
      if (base === Word.Esp) {
        const sib = this.byte();
        const index: Word = (sib >> 3) & 7;
        base = sib & 7;
        instruction.index = index === Word.Esp ? Word.Zero : index;
        instruction.scale = sib >> 6;
      }
      absolute = mode === 0 && base === Word.Ebp;
    }
    if (mode === 1) instruction.displacement = this.signed(1);
    else if (mode === 2 || absolute)
      instruction.displacement = this.signed(instruction.addressSize);
    if (!absolute) {
      instruction.base = base;
      if (base === Word.Esp || base === Word.Ebp) instruction.segment = Segment.Ss;
    }
    return Operand.Memory;
  }

  private regField(): number {
    return (this.modrmByte() >> 3) & 7;
  }

  private modrmByte(): number {
    if (this.modrm < 0) this.modrm = this.byte();
    return this.modrm;
  }

  private signed(size: number): number {
    let value = 0;
    for (let at = 0; at < size; at++) value |= this.byte() << (at * 8);
    return signExtend(value, size);
  }

  private byte(): number {
    if (this.length === MAX_INSTRUCTION_LENGTH) throw generalProtection();
    return this.fetch((this.start + this.length++) | 0);
  }
}
