import { Segment, SegmentField, segmentWord, Word } from '../layout';
import type { Mmu } from '../memory/mmu';
import { Cr0 } from './control-bits';
import {
  Attribute,
  type Descriptor,
  findDescriptor,
  markDescriptor,
  Selector,
} from './descriptors';
import { CpuException, generalProtection, Vector } from './exception';

const REAL_MODE_ATTRIBUTES = Attribute.FlatData & ~(Attribute.Granular | Attribute.Big);
const DATA_SEGMENTS = [Segment.Es, Segment.Ds, Segment.Fs, Segment.Gs];

/** The segment registers, with their hidden descriptors. */
export class Segments {
  /** CS, SS, DS and ES all span the whole 32-bit space, so that offsets need no check. */
  flat = false;
  /** The default size of operands and addresses, in bytes. */
  codeSize = 2;
  stackMask = 0xffff;
  private readonly state: Int32Array;

  constructor(private readonly mmu: Mmu) {
    this.state = mmu.memory.words;
    for (let segment = Segment.Es; segment <= Segment.Gs; segment++) {
      this.set(segment, 0, 0, 0xffff, REAL_MODE_ATTRIBUTES);
    }
  }

  get protectedMode(): boolean {
    return (this.state[Word.Cr0] & Cr0.ProtectionEnable) !== 0;
  }

  field(segment: Segment, field: SegmentField): number {
    return this.state[segmentWord(segment, field)];
  }

  selector(segment: Segment): number {
    return this.field(segment, SegmentField.Selector);
  }

  /** Checks an access and returns its linear address. Real mode checks nothing. */
  linear(segment: Segment, offset: number, size: number, write: boolean): number {
    if (this.flat && segment < Segment.Fs && (segment !== Segment.Cs || !write)) return offset;
    if (this.protectedMode && !this.allows(segment, offset >>> 0, size, write)) {
      throw segment === Segment.Ss ? new CpuException(Vector.StackFault, 0) : generalProtection();
    }
    return (this.field(segment, SegmentField.Base) + offset) | 0;
  }

  /** Loads any segment register in real mode, and any but CS in protected mode. */
  load(segment: Segment, selector: number): void {
    if (!this.protectedMode) {
      this.state[segmentWord(segment, SegmentField.Selector)] = selector;
      this.state[segmentWord(segment, SegmentField.Base)] = selector << 4;
      this.refresh();
    } else if (segment === Segment.Ss) {
      const cpl = this.state[Word.Cpl];
      this.install(segment, selector, this.findStack(selector, cpl, Vector.GeneralProtection));
    } else if ((selector & Selector.Identity) === 0) {
      this.set(segment, selector, 0, 0, 0);
    } else {
      const descriptor = findDescriptor(this.mmu, selector);
      if (!descriptor?.isReadable || !descriptor.isVisibleFrom(this.state[Word.Cpl], selector)) {
        throw generalProtection(selector & Selector.Identity);
      }
      this.accept(selector, descriptor, Vector.SegmentNotPresent);
      this.install(segment, selector, descriptor);
    }
  }

  /** The descriptor of a stack for privilege level `cpl`, or else the fault `refusal`. */
  findStack(selector: number, cpl: number, refusal: Vector): Descriptor {
    const descriptor = findDescriptor(this.mmu, selector);
    if (!descriptor?.isWritable || descriptor.dpl !== cpl || (selector & Selector.Rpl) !== cpl) {
      throw new CpuException(refusal, selector & Selector.Identity);
    }
    this.accept(selector, descriptor, Vector.StackFault);
    return descriptor;
  }

  /** The last check of a segment before it is installed. */
  accept(selector: number, descriptor: Descriptor, whenAbsent: Vector): void {
    if (!descriptor.present) throw new CpuException(whenAbsent, selector & Selector.Identity);
    markDescriptor(this.mmu, descriptor, Attribute.Accessed);
  }

  install(segment: Segment, selector: number, descriptor: Descriptor): void {
    const accessed = descriptor.has(Attribute.NotSystem) ? Attribute.Accessed : 0;
    const attributes = (descriptor.high & Attribute.All) | accessed;
    this.set(segment, selector, descriptor.base, descriptor.limit, attributes);
  }

  installCode(selector: number, descriptor: Descriptor, cpl: number): void {
    this.state[Word.Cpl] = cpl;
    this.install(Segment.Cs, (selector & Selector.Identity) | cpl, descriptor);
    this.mmu.setPrivilege(cpl);
  }

  /** After a return to an outer ring, which must not keep the inner ring's data segments. */
  dropPrivileged(): void {
    const conformingCode = Attribute.Code | Attribute.Conforming;
    for (const segment of DATA_SEGMENTS) {
      const attributes = this.field(segment, SegmentField.Attributes);
      const dpl = (attributes & Attribute.Dpl) >> Attribute.DplShift;
      if (dpl < this.state[Word.Cpl] && (attributes & conformingCode) !== conformingCode) {
        this.set(segment, 0, 0, 0, 0);
      }
    }
  }

  set(segment: Segment, selector: number, base: number, limit: number, attributes: number): void {
    const first = segmentWord(segment, SegmentField.Selector);
    const { state } = this;
    const sameShape =
      state[first + SegmentField.Base] === base &&
      state[first + SegmentField.Limit] === limit &&
      ((state[first + SegmentField.Attributes] ^ attributes) & ~Attribute.Dpl) === 0;
    state[first + SegmentField.Selector] = selector;
    state[first + SegmentField.Base] = base;
    state[first + SegmentField.Limit] = limit;
    state[first + SegmentField.Attributes] = attributes;
    if (!sameShape) this.refresh();
  }

  /** Derives the fields of this class from the state words. */
  refresh(): void {
    this.codeSize = this.field(Segment.Cs, SegmentField.Attributes) & Attribute.Big ? 4 : 2;
    this.stackMask = this.field(Segment.Ss, SegmentField.Attributes) & Attribute.Big ? -1 : 0xffff;
    this.flat =
      this.protectedMode &&
      this.isFlat(Segment.Cs, Attribute.FlatCode) &&
      this.isFlat(Segment.Ss, Attribute.FlatData) &&
      this.isFlat(Segment.Ds, Attribute.FlatData) &&
      this.isFlat(Segment.Es, Attribute.FlatData);
  }

  private isFlat(segment: Segment, attributes: Attribute): boolean {
    return (
      this.field(segment, SegmentField.Base) === 0 &&
      this.field(segment, SegmentField.Limit) === -1 &&
      (this.field(segment, SegmentField.Attributes) & ~Attribute.Dpl) === attributes
    );
  }

  private allows(segment: Segment, offset: number, size: number, write: boolean): boolean {
    const attributes = this.field(segment, SegmentField.Attributes);
    const limit = this.field(segment, SegmentField.Limit) >>> 0;
    const last = offset + size - 1;
    if (!(attributes & Attribute.Present)) return false;
    if (attributes & Attribute.Code) {
      if (write || !(attributes & Attribute.ReadWrite)) return false;
    } else if (write && !(attributes & Attribute.ReadWrite)) {
      return false;
    } else if (attributes & Attribute.Conforming) {
      return offset > limit && last <= (attributes & Attribute.Big ? 0xffffffff : 0xffff);
    }
    return last <= limit || limit === 0xffffffff;
  }
}
