// Segment descriptors and selectors: Intel SDM volume 3, sections 3.4 and 3.5.
import { Segment, SegmentField, segmentWord, Word } from '../layout';
import type { Mmu } from '../memory/mmu';

/** Bits of a descriptor's high word. */
export const enum Attribute {
  TypeShift = 8,
  Accessed = 1 << 8,
  /** Writable for data, readable for code; busy for a TSS. */
  ReadWrite = 1 << 9,
  /** Expand-down for data. */
  Conforming = 1 << 10,
  Code = 1 << 11,
  NotSystem = 1 << 12,
  DplShift = 13,
  Dpl = 3 << DplShift,
  Present = 1 << 15,
  LimitHigh = 0xf << 16,
  Big = 1 << 22,
  Granular = 1 << 23,
  All = 0x00f0ff00,
  /** The attributes, DPL aside, of a used 32-bit segment of the usual kind. */
  FlatData = Granular | Big | Present | NotSystem | ReadWrite | Accessed,
  FlatCode = FlatData | Code,
}

export const enum SystemType {
  Tss16 = 0x1,
  Ldt = 0x2,
  BusyTss16 = 0x3,
  CallGate16 = 0x4,
  TaskGate = 0x5,
  InterruptGate16 = 0x6,
  TrapGate16 = 0x7,
  Tss = 0x9,
  BusyTss = 0xb,
  CallGate = 0xc,
  InterruptGate = 0xe,
  TrapGate = 0xf,
}

export const enum Selector {
  Rpl = 3,
  Local = 4,
  /** What goes into an error code; zero for the null selector. */
  Identity = 0xfffc,
  Offset = 0xfff8,
}

export class Descriptor {
  constructor(
    readonly address: number,
    readonly low: number,
    readonly high: number,
  ) {}

  get base(): number {
    return (this.low >>> 16) | ((this.high & 0xff) << 16) | (this.high & 0xff000000);
  }

  get limit(): number {
    const limit = (this.low & 0xffff) | (this.high & Attribute.LimitHigh);
    return this.high & Attribute.Granular ? (limit << 12) | 0xfff : limit;
  }

  get dpl(): number {
    return (this.high & Attribute.Dpl) >> Attribute.DplShift;
  }

  /** Code and data segments match no `SystemType`. */
  get type(): SystemType {
    return (this.high >> Attribute.TypeShift) & 0x1f;
  }

  get present(): boolean {
    return this.has(Attribute.Present);
  }

  get isCode(): boolean {
    return this.has(Attribute.NotSystem | Attribute.Code);
  }

  get isConforming(): boolean {
    return this.has(Attribute.NotSystem | Attribute.Code | Attribute.Conforming);
  }

  get isWritable(): boolean {
    return this.has(Attribute.NotSystem | Attribute.ReadWrite) && !this.has(Attribute.Code);
  }

  get isReadable(): boolean {
    return this.isCode ? this.has(Attribute.ReadWrite) : this.has(Attribute.NotSystem);
  }

  isVisibleFrom(cpl: number, selector: number): boolean {
    return this.isConforming || (this.dpl >= cpl && this.dpl >= (selector & Selector.Rpl));
  }

  has(bits: number): boolean {
    return (this.high & bits) === bits;
  }
}

export function descriptorAt(mmu: Mmu, address: number): Descriptor {
  return new Descriptor(address, mmu.readSystem(address), mmu.readSystem((address + 4) | 0));
}

/** Gives undefined for the null selector and for one beyond its table. */
export function findDescriptor(mmu: Mmu, selector: number): Descriptor | undefined {
  const state = mmu.memory.words;
  const local = (selector & Selector.Local) !== 0;
  const base = state[local ? segmentWord(Segment.Ldt, SegmentField.Base) : Word.GdtBase];
  const limit = state[local ? segmentWord(Segment.Ldt, SegmentField.Limit) : Word.GdtLimit];
  const offset = selector & Selector.Offset;
  if ((selector & Selector.Identity) === 0 || offset + 7 > limit >>> 0) return undefined;
  return descriptorAt(mmu, (base + offset) | 0);
}

/** Sets the accessed or the busy bit in the table. */
export function markDescriptor(mmu: Mmu, descriptor: Descriptor, bit: Attribute): void {
  if (descriptor.has(bit)) return;
  mmu.writeSystemByte((descriptor.address + 5) | 0, (descriptor.high | bit) >> 8);
}
