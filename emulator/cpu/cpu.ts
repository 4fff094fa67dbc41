// Values pass through here as signed 32-bit numbers, and narrower ones are sign-extended.
import type { PortSize } from '../devices/board-host';
import { Page, Segment, Word } from '../layout';
import type { Mmu } from '../memory/mmu';
import { ObserverList } from '../observer';
import { Cr0, Flag } from './control-bits';
import { generalProtection } from './exception';
import { readEflags, setArithmeticFlags } from './flags';
import { type Instruction, Operand } from './instruction';
import { InterruptUnit } from './interrupts';
import { Segments } from './segments';
import { Coprocessor } from './coprocessor';

/** What the processor is wired to. */
export interface Bus {
  readonly interruptPending: boolean;
  readPort(port: number, size: PortSize): number;
  writePort(port: number, size: PortSize, value: number): void;
  /** These two return the number of bytes moved, which may be 0. */
  readPortBlock(port: number, size: PortSize, into: Uint8Array): number;
  writePortBlock(port: number, size: PortSize, from: Uint8Array): number;
}

export interface StackObserver {
  offset: number;
  callback: () => void;
}

/** The processor's state, and the operations that instructions are made of. */
export class Cpu {
  readonly state: Int32Array;
  readonly segments: Segments;
  readonly interrupts: InterruptUnit;
  readonly coprocessor: Coprocessor;
  readonly stackObservers = new ObserverList<StackObserver>(() => {
    const offsets = this.stackObservers.items.map((observer) => observer.offset);
    this.state[Word.StackFloor] = Math.max(0, ...offsets);
  });
  /** Where the instruction that is running goes next; branches overwrite it. */
  nextEip = 0;
  /** Makes the executor look at interrupts, alarms and observers after this instruction. */
  needsAttention = false;
  /** Set by instructions after which the trap flag has no effect. */
  trapSuppressed = false;

  constructor(
    readonly mmu: Mmu,
    readonly bus: Bus,
    readonly timeStamp: () => number,
  ) {
    this.state = mmu.memory.words;
    this.state[Word.Cr0] = Cr0.ExtensionType;
    this.state[Word.IdtLimit] = this.state[Word.GdtLimit] = 0xffff;
    setArithmeticFlags(this.state, 0);
    this.segments = new Segments(mmu);
    this.interrupts = new InterruptUnit(this);
    this.coprocessor = new Coprocessor(this);
    mmu.onDisturbance = () => (this.needsAttention = true);
  }

  register(number: number, size: number): number {
    if (size === 4) return this.state[number];
    if (size === 2) return (this.state[number] << 16) >> 16;
    return (this.state[number & 3] << (number & 4 ? 16 : 24)) >> 24;
  }

  setRegister(number: number, size: number, value: number): void {
    const { state } = this;
    if (size === 4) state[number] = value;
    else if (size === 2) state[number] = (state[number] & ~0xffff) | (value & 0xffff);
    else if (number < 4) state[number] = (state[number] & ~0xff) | (value & 0xff);
    else state[number & 3] = (state[number & 3] & ~0xff00) | ((value & 0xff) << 8);
  }

  /** The offset of the memory operand within its segment. */
  offset(instruction: Instruction): number {
    const { state } = this;
    const scaled = state[instruction.index] << instruction.scale;
    const sum = (state[instruction.base] + scaled + instruction.displacement) | 0;
    return instruction.addressSize === 4 ? sum : sum & 0xffff;
  }

  /** The linear address of the memory operand. */
  address(instruction: Instruction, size: number, write: boolean): number {
    return this.segments.linear(instruction.segment, this.offset(instruction), size, write);
  }

  read(instruction: Instruction, operand: Operand, size: number): number {
    if (operand < Operand.Memory)
      return size === 4 ? this.state[operand] : this.register(operand, size);
    if (operand === Operand.Immediate) return instruction.immediate;
    return this.mmu.read(this.address(instruction, size, false), size);
  }

  /** Reads the target so that writing it back cannot fault, and flags may be set in between. */
  readForUpdate(instruction: Instruction, size: number): number {
    if (instruction.target !== Operand.Memory) return this.register(instruction.target, size);
    const linear = this.address(instruction, size, true);
    this.mmu.prepareWrite(linear, size);
    return this.mmu.read(linear, size);
  }

  writeTarget(instruction: Instruction, size: number, value: number): void {
    if (instruction.target !== Operand.Memory) this.setRegister(instruction.target, size, value);
    else this.mmu.write(this.address(instruction, size, true), size, value);
  }

  push(value: number, size: number): void {
    this.writeStack(-size, size, value);
    this.moveStack(-size);
  }

  /** Reads at a distance from the stack pointer. */
  readStack(distance: number, size: number): number {
    const offset = (this.state[Word.Esp] + distance) & this.segments.stackMask;
    return this.mmu.read(this.segments.linear(Segment.Ss, offset, size, false), size);
  }

  writeStack(distance: number, size: number, value: number): void {
    const offset = (this.state[Word.Esp] + distance) & this.segments.stackMask;
    const linear = this.segments.linear(Segment.Ss, offset, size, true);
    if ((linear & Page.OffsetMask) < this.state[Word.StackFloor] && this.state[Word.Cpl] === 0) {
      this.reportLowStack(linear);
    }
    this.mmu.write(linear, size, value);
  }

  moveStack(distance: number): void {
    this.setStackPointer(this.state[Word.Esp] + distance);
  }

  setStackPointer(value: number): void {
    const mask = this.segments.stackMask;
    this.state[Word.Esp] = (this.state[Word.Esp] & ~mask) | (value & mask);
  }

  reportLowStack(linear: number): void {
    if (!(this.state[Word.Cr0] & Cr0.Paging)) return;
    this.needsAttention = true;
    for (const { offset, callback } of this.stackObservers.items) {
      if ((linear & Page.OffsetMask) < offset) callback();
    }
  }

  get eflags(): number {
    return readEflags(this.state);
  }

  get mayUseIo(): boolean {
    return this.state[Word.Cpl] <= (this.state[Word.ControlFlags] & Flag.Iopl) >> Flag.IoplShift;
  }

  /** As POPF and IRET do: bits that this privilege level may not change are kept. */
  loadEflags(value: number, size: number): void {
    const { state } = this;
    let mask: number = Flag.Unprivileged;
    if (state[Word.Cpl] === 0) mask |= Flag.Iopl;
    if (this.mayUseIo) mask |= Flag.Interrupt;
    if (size === 2) mask &= 0xffff;
    state[Word.ControlFlags] = (state[Word.ControlFlags] & ~mask) | (value & mask);
    setArithmeticFlags(state, value);
    if (value & Flag.Trap || this.bus.interruptPending) this.needsAttention = true;
  }

  /** Holds interrupts back for one instruction. That matters only if one can come so soon. */
  shadowInterrupts(): void {
    if (!this.bus.interruptPending && this.state[Word.Budget] > 1) return;
    this.state[Word.InterruptShadow] = 1;
    this.needsAttention = true;
  }

  requireRingZero(): void {
    if (this.state[Word.Cpl] !== 0) throw generalProtection();
  }

  /** Derives what is cached outside the state words, after they were replaced. */
  refresh(): void {
    this.segments.refresh();
    this.mmu.setPrivilege(this.state[Word.Cpl]);
    this.mmu.tlb.dropAll();
    this.mmu.tlb.switchDirectory(this.state[Word.Cr3]);
  }
}
