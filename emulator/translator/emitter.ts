import { type Instruction, Operand } from '../cpu/instruction';
import { TlbTable, Word } from '../layout';
import { type Exit, Local } from './conventions';
import { Access, MemoryEmitter, type Place } from './memory-emitter';
import { type Anchor, FlagSource, Path } from './path';
import { type Assembler, Op } from './wasm/assembler';

/** What a region is compiled for. */
export interface RegionOptions {
  /** 0 or 3. */
  cpl: number;
  stackWindows: boolean;
  stackFloor: number;
  /** From RAM to its shadow, or 0 if nothing is watched. */
  shadowDistance: number;
}

/** Writes one instruction. All that can send it to the interpreter comes before any change. */
export type Emit = (emitter: Emitter, instruction: Instruction) => void;

/** A register, an immediate value, or memory whose TLB test has been written. */
export interface Location {
  operand: Operand;
  size: number;
  immediate: number;
  place: Place | undefined;
}

const FLAG_LOCALS = (1 << Local.Result) | (1 << Local.Carries) | (1 << Local.Carry);

/** The pieces that translated instructions are made of. Values are sign-extended, as in `Cpu`. */
export abstract class Emitter {
  readonly memory: MemoryEmitter;
  /** Added to a `TlbTable`. */
  readonly ring: number;
  /** Holds that offset instead, in code for both rings. */
  readonly ringLocal: Local | undefined = undefined;
  path = new Path();
  /** Bit masks of the locals that mirror state words. */
  used = 0;
  changed = 0;

  constructor(
    readonly options: RegionOptions,
    readonly code: Assembler,
  ) {
    this.ring = options.cpl === 3 ? TlbTable.User : 0;
    this.memory = new MemoryEmitter(this);
  }

  /** Leaves this instruction to the interpreter if the top of the stack is not 0. */
  abstract declineIf(reason?: Exit): void;

  abstract pushNextEip(instruction: Instruction): Assembler;

  /** Pushes a register or a word of the flags. */
  get(local: number): Assembler {
    this.used |= 1 << local;
    return this.code.get(local);
  }

  /** Pops into a register or a word of the flags. */
  set(local: number): void {
    this.changed |= 1 << local;
    this.code.set(local);
    this.setAnchor(local, undefined);
  }

  /** Sets a register to another plus a constant, keeping track of stack windows. */
  offsetRegister(target: number, source: number, distance: number): void {
    const anchor = this.anchor(source);
    this.get(source);
    if (distance !== 0) this.code.with(Op.Add, distance);
    this.set(target);
    this.setAnchor(target, anchor && { window: anchor.window, offset: anchor.offset + distance });
  }

  anchor(register: number): Anchor | undefined {
    if (register === Word.Esp) return this.path.esp;
    return register === Word.Ebp ? this.path.ebp : undefined;
  }

  setAnchor(register: number, anchor: Anchor | undefined): void {
    if (register === Word.Esp) this.path.esp = anchor;
    else if (register === Word.Ebp) this.path.ebp = anchor;
  }

  /** Declares that the words of the flags are being changed. */
  changeFlags(source: FlagSource = FlagSource.Unknown): void {
    this.changed |= FLAG_LOCALS;
    this.path.flags = source;
  }

  locate(
    instruction: Instruction,
    operand: Operand,
    access: Access,
    size = instruction.size,
  ): Location {
    const place =
      operand === Operand.Memory ? this.memory.operand(instruction, size, access) : undefined;
    return { operand, size, immediate: instruction.immediate, place };
  }

  /** Pushes an operand that is only read. */
  read(instruction: Instruction, operand: Operand, size = instruction.size): Assembler {
    return this.load(this.locate(instruction, operand, Access.Read, size));
  }

  load({ operand, size, immediate, place }: Location, signed = true): Assembler {
    const { code } = this;
    if (place) return this.memory.load(place, size, signed);
    if (operand === Operand.Immediate) return code.const(immediate);
    if (size === 4) return this.get(operand);
    this.get(size === 1 ? operand & 3 : operand);
    if (size === 1 && operand & 4) code.with(Op.ShrU, 8);
    return signed ? this.signExtend(size) : this.zeroExtend(size);
  }

  store({ operand, size, place }: Location, from: Local): void {
    if (place) this.memory.store(place, size, from);
    else this.storeRegister(operand, size, from);
  }

  storeRegister(number: number, size: number, from: Local): void {
    const { code } = this;
    const register = size === 1 ? number & 3 : number;
    this.get(from);
    if (size < 4) {
      const shift = register === number ? 0 : 8;
      this.zeroExtend(size);
      if (shift) code.with(Op.Shl, shift);
      this.get(register)
        .with(Op.And, ~(((1 << (size * 8)) - 1) << shift))
        .op(Op.Or);
    }
    this.set(register);
  }

  signExtend(size: number): Assembler {
    return size === 4 ? this.code : this.code.op(size === 1 ? Op.Extend8 : Op.Extend16);
  }

  zeroExtend(size: number): Assembler {
    return size === 4 ? this.code : this.code.with(Op.And, (1 << (size * 8)) - 1);
  }

  push(from: Local): void {
    this.memory.store(this.memory.stack(Word.Esp, -4, 4, Access.Push), 4, from);
    this.offsetRegister(Word.Esp, Word.Esp, -4);
  }

  /** Pushes the word at a distance from ESP. */
  peek(distance: number): Assembler {
    return this.memory.load(this.memory.stack(Word.Esp, distance, 4, Access.Read), 4, true);
  }
}
