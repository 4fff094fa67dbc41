// Interrupt delivery: Intel SDM volume 3, chapter 6, and INT n in volume 2.
import { Area, Page, Segment, SegmentField, Word } from '../layout';
import { ObserverList } from '../observer';
import type { Interrupt } from '../stop-reason';
import { Flag } from './control-bits';
import type { Cpu } from './cpu';
import {
  Attribute,
  type Descriptor,
  descriptorAt,
  findDescriptor,
  Selector,
  SystemType,
} from './descriptors';
import { CpuException, generalProtection, Unsupported, Vector } from './exception';

type Source = Interrupt['source'];

export interface InterruptObserver {
  callback: (interrupt: Interrupt) => void;
  vectors: readonly number[] | undefined;
}

export const enum Gate {
  Trap = 1 << 8,
  Wide = 1 << 11,
}

export const enum Tss {
  Esp0 = 4,
  Ss0 = 8,
}

const TSS_BYTES_PER_RING = 8;

const enum ErrorCode {
  External = 1,
  Idt = 2,
}

const VECTOR_COUNT = 256;

/** Table 6-5. */
function isDoubleFault(first: Interrupt, second: Vector): boolean {
  const contributory = (vector: Vector): boolean =>
    vector === Vector.DivideError ||
    (vector >= Vector.InvalidTss && vector <= Vector.GeneralProtection);
  if (first.source !== 'exception') return false;
  if (first.vector === Vector.PageFault) return second === Vector.PageFault || contributory(second);
  return contributory(first.vector) && contributory(second);
}

export class InterruptUnit {
  readonly observers = new ObserverList<InterruptObserver>(() => this.markObservedVectors());
  readonly userEntryObservers = new ObserverList<() => void>(() => {
    this.cpu.state[Word.UserEntryObservers] = this.userEntryObservers.items.length;
  });
  onTripleFault: (chain: Interrupt[]) => void = () => {};
  /** The translator's way in for the usual case. It sets EIP, or changes nothing and says so. */
  enterQuickly: (vector: number) => boolean = () => false;

  constructor(private readonly cpu: Cpu) {}

  /** Enters a handler by setting `nextEip`. Faults on the way lead to theirs, or to shutdown. */
  raise(vector: number, source: Source, returnEip: number, errorCode?: number): void {
    const { cpu } = this;
    const { state } = cpu;
    cpu.needsAttention = cpu.trapSuppressed = true;
    const isPlain = source !== 'software' && errorCode === undefined;
    if (isPlain && returnEip === state[Word.Eip] && this.enterQuickly(vector)) {
      state[Word.Halted] = state[Word.Repeating] = state[Word.InterruptShadow] = 0;
      cpu.nextEip = state[Word.Eip];
      cpu.mmu.setPrivilege(0);
    } else {
      this.enterOrEscalate(this.describe(vector, source, returnEip, errorCode));
    }
  }

  private enterOrEscalate(first: Interrupt): void {
    const { cpu } = this;
    const chain: Interrupt[] = [];
    let current = first;
    for (;;) {
      cpu.mmu.setPrivilege(cpu.state[Word.Cpl]);
      this.announce(current);
      const fault = this.tryToEnter(current);
      if (!fault) return;
      const next = this.describe(fault.vector, 'exception', cpu.state[Word.Eip], fault.errorCode);
      chain.push(current);
      if (current.source === 'exception' && current.vector === Vector.DoubleFault) {
        cpu.mmu.setPrivilege(cpu.state[Word.Cpl]);
        cpu.nextEip = cpu.state[Word.Eip];
        this.onTripleFault([...chain, next]);
        return;
      }
      if (isDoubleFault(current, fault.vector)) {
        chain.push(next);
        current = this.describe(Vector.DoubleFault, 'exception', cpu.state[Word.Eip], 0);
      } else {
        current = next;
      }
    }
  }

  private describe(vector: number, source: Source, returnEip: number, code?: number): Interrupt {
    const { state } = this.cpu;
    const interrupt: Interrupt = {
      vector,
      source,
      eip: state[Word.Eip] >>> 0,
      returnEip: returnEip >>> 0,
      cpl: state[Word.Cpl],
    };
    if (code === undefined) return interrupt;
    interrupt.errorCode = code;
    if (vector === Vector.PageFault) interrupt.faultAddress = state[Word.Cr2] >>> 0;
    return interrupt;
  }

  private announce(interrupt: Interrupt): void {
    if (this.cpu.mmu.memory.bytes[Area.ObservedVectors + interrupt.vector] === 0) return;
    for (const { callback, vectors } of this.observers.items) {
      if (vectors?.includes(interrupt.vector) ?? true) callback(interrupt);
    }
  }

  private markObservedVectors(): void {
    const start = Area.ObservedVectors;
    const observed = this.cpu.mmu.memory.bytes.subarray(start, start + VECTOR_COUNT).fill(0);
    for (const { vectors } of this.observers.items) {
      if (vectors) for (const vector of vectors) observed[vector] = 1;
      else observed.fill(1);
    }
  }

  private tryToEnter(interrupt: Interrupt): CpuException | undefined {
    const { state, segments } = this.cpu;
    try {
      if (segments.protectedMode) this.enterThroughGate(interrupt);
      else this.enterInRealMode(interrupt);
    } catch (fault) {
      if (!(fault instanceof CpuException)) throw fault;
      if (interrupt.source === 'software' || fault.vector === Vector.PageFault) return fault;
      return new CpuException(fault.vector, (fault.errorCode ?? 0) | ErrorCode.External);
    }
    state[Word.Halted] = state[Word.Repeating] = state[Word.InterruptShadow] = 0;
    return undefined;
  }

  private enterInRealMode({ vector, returnEip }: Interrupt): void {
    const { cpu } = this;
    if (vector * 4 + 3 > cpu.state[Word.IdtLimit]) throw generalProtection();
    const pointer = cpu.mmu.readSystem((cpu.state[Word.IdtBase] + vector * 4) | 0);
    cpu.push(cpu.eflags, 2);
    cpu.push(cpu.segments.selector(Segment.Cs), 2);
    cpu.push(returnEip, 2);
    cpu.state[Word.ControlFlags] &= ~(Flag.Interrupt | Flag.Trap | Flag.AlignmentCheck);
    cpu.segments.load(Segment.Cs, pointer >>> 16);
    cpu.nextEip = pointer & 0xffff;
  }

  private enterThroughGate(interrupt: Interrupt): void {
    const { cpu } = this;
    const { state, segments, mmu } = cpu;
    const gate = this.findGate(interrupt);
    const selector = gate.low >>> 16;
    const code = findDescriptor(mmu, selector);
    if (!code?.isCode || code.dpl > interrupt.cpl) {
      throw generalProtection(selector & Selector.Identity);
    }
    segments.accept(selector, code, Vector.SegmentNotPresent);
    const cpl = code.isConforming ? interrupt.cpl : code.dpl;
    const size = gate.has(Gate.Wide) ? 4 : 2;
    const frame = [cpu.eflags, segments.selector(Segment.Cs), interrupt.returnEip | 0];
    if (interrupt.errorCode !== undefined) frame.push(interrupt.errorCode);
    if (cpl < interrupt.cpl) {
      this.pushOnInnerStack(cpl, [segments.selector(Segment.Ss), state[Word.Esp], ...frame], size);
    } else {
      for (let at = 0; at < frame.length; at++) cpu.writeStack(-size * (at + 1), size, frame[at]);
      cpu.moveStack(-size * frame.length);
    }
    segments.installCode(selector, code, cpl);
    const cleared = Flag.Trap | Flag.NestedTask | (gate.has(Gate.Trap) ? 0 : Flag.Interrupt);
    state[Word.ControlFlags] &= ~cleared;
    cpu.nextEip = (gate.low & 0xffff) | (size === 4 ? gate.high & ~0xffff : 0);
  }

  private findGate({ vector, source, cpl }: Interrupt): Descriptor {
    const { state, mmu } = this.cpu;
    const errorCode = vector * 8 + ErrorCode.Idt;
    if (vector * 8 + 7 > state[Word.IdtLimit]) throw generalProtection(errorCode);
    const gate = descriptorAt(mmu, (state[Word.IdtBase] + vector * 8) | 0);
    const kind: SystemType = gate.type | ((Gate.Trap | Gate.Wide) >> Attribute.TypeShift);
    const isTask = gate.type === SystemType.TaskGate;
    if ((kind !== SystemType.TrapGate && !isTask) || (source === 'software' && gate.dpl < cpl)) {
      throw generalProtection(errorCode);
    }
    if (!gate.present) throw new CpuException(Vector.SegmentNotPresent, errorCode);
    if (isTask) throw new Unsupported('a task gate');
    return gate;
  }

  private pushOnInnerStack(cpl: number, frame: number[], size: number): void {
    const { cpu } = this;
    const { segments, mmu, state } = cpu;
    const ring = cpl * TSS_BYTES_PER_RING;
    if (Tss.Ss0 + ring + 1 > segments.field(Segment.Task, SegmentField.Limit) >>> 0) {
      const task = segments.selector(Segment.Task) & Selector.Identity;
      throw new CpuException(Vector.InvalidTss, task);
    }
    const tss = segments.field(Segment.Task, SegmentField.Base) + ring;
    const selector = mmu.readSystem((tss + Tss.Ss0) | 0) & 0xffff;
    let esp = mmu.readSystem((tss + Tss.Esp0) | 0);
    const stack = segments.findStack(selector, cpl, Vector.InvalidTss);
    const mask = stack.has(Attribute.Big) ? -1 : 0xffff;
    mmu.setPrivilege(cpl);
    for (const value of frame) {
      esp = (esp & ~mask) | ((esp - size) & mask);
      const linear = (stack.base + (esp & mask)) | 0;
      if (cpl === 0 && (linear & Page.OffsetMask) < state[Word.StackFloor]) {
        cpu.reportLowStack(linear);
      }
      mmu.write(linear, size, value);
    }
    segments.install(Segment.Ss, selector, stack);
    state[Word.Esp] = esp;
  }
}
