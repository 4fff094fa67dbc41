// The accessors repeat the TLB test in place, since the interpreter spends most of its time here.
import { Cr0 } from '../cpu/control-bits';
import { CpuException, Vector } from '../cpu/exception';
import { Area, Page, TlbEntry, TlbTable, Word } from '../layout';
import { forEachPage, Pte, walkPages } from './page-walk';
import { Guard, type PhysicalMemory } from './physical-memory';
import { Tlb } from './tlb';
import { Watches } from './watches';

const enum PageFaultCode {
  Present = 1,
  Write = 2,
  User = 4,
}

/** The processor's way into memory: paging, faults, accessed and dirty bits, and watches. */
export class Mmu {
  readonly tlb: Tlb;
  readonly watches: Watches;
  onCodeWritten: (physical: number, length: number) => void = () => {};
  /** A watch was hit, or a write changed code or a mapping that may be in use. */
  onDisturbance: () => void = () => {};
  private readonly words: Int32Array;
  private readonly view: DataView;
  /** `TlbTable.User` in ring 3, else 0. */
  private ring = 0;
  private readTable: number = TlbTable.Read;
  private writeTable: number = TlbTable.Write;
  /** While it is set, the first value that each written byte had. */
  private journal: Map<number, number> | undefined = undefined;

  constructor(readonly memory: PhysicalMemory) {
    this.words = memory.words;
    this.view = memory.view;
    this.tlb = new Tlb(memory);
    this.watches = new Watches(memory, this.tlb);
  }

  setPrivilege(cpl: number): void {
    this.ring = cpl === 3 ? TlbTable.User : 0;
    this.readTable = TlbTable.Read + this.ring;
    this.writeTable = this.journal ? TlbTable.Empty : TlbTable.Write + this.ring;
  }

  /** Returns the value sign-extended. */
  read(linear: number, size: number): number {
    const entry = this.words[this.readTable + (linear >>> Page.Shift)];
    if ((linear & Page.OffsetMask) >= (entry & Page.OffsetMask)) {
      return this.readSlowly(linear, size, this.ring);
    }
    const unused = 32 - size * 8;
    return (this.view.getInt32((linear + entry + TlbEntry.Bias) | 0, true) << unused) >> unused;
  }

  write(linear: number, size: number, value: number): void {
    const entry = this.words[this.writeTable + (linear >>> Page.Shift)];
    if ((linear & Page.OffsetMask) >= (entry & Page.OffsetMask)) {
      this.writeSlowly(linear, size, value);
      return;
    }
    const host = (linear + entry + TlbEntry.Bias) | 0;
    if (size === 4) this.view.setInt32(host, value, true);
    else if (size === 1) this.view.setInt8(host, value);
    else this.view.setInt16(host, value, true);
  }

  /** Reads a word of a descriptor table or the TSS, which ring 3 does with the kernel's rights. */
  readSystem(linear: number): number {
    const entry = this.words[TlbTable.Read + (linear >>> Page.Shift)];
    if ((linear & Page.OffsetMask) >= (entry & Page.OffsetMask)) {
      return this.readSlowly(linear, 4, 0);
    }
    return this.view.getInt32((linear + entry + TlbEntry.Bias) | 0, true);
  }

  writeSystemByte(linear: number, value: number): void {
    this.storeByte(this.resolveData(linear, 1, TlbTable.Write, 0), value);
  }

  /** Faults now if a write of at most one page would, so that the instruction can be restarted. */
  prepareWrite(linear: number, length: number): void {
    const entry = this.words[this.writeTable + (linear >>> Page.Shift)];
    if (entry !== 0 && (linear & Page.OffsetMask) + length <= Page.Size) return;
    this.translate(linear, TlbTable.Write, this.ring);
    const lastPage = (linear + length - 1) & ~Page.OffsetMask;
    if ((lastPage ^ linear) >>> Page.Shift) this.translate(lastPage, TlbTable.Write, this.ring);
  }

  /** The index in `memory.bytes` of bytes within one page that need no care, or -1. */
  directAddress(linear: number, length: number, write: boolean): number {
    const entry = this.words[(write ? this.writeTable : this.readTable) + (linear >>> Page.Shift)];
    if (entry & 1) return (linear + entry + TlbEntry.Bias) | 0;
    const host = (linear + entry) | 0;
    return entry === 0 || this.watches.hitBy(host - Area.Ram, length, write) ? -1 : host;
  }

  /** The physical address of an instruction, or -1 if the TLB does not know it. */
  knownCodeAddress(linear: number): number {
    const entry = this.words[TlbTable.Execute + this.ring + (linear >>> Page.Shift)];
    return entry === 0 ? -1 : (linear + entry + TlbEntry.Bias - Area.Ram) | 0;
  }

  codeAddress(linear: number): number {
    const known = this.knownCodeAddress(linear);
    return known >= 0 ? known : this.translate(linear, TlbTable.Execute, this.ring);
  }

  /** For devices and debuggers. */
  writePhysical(start: number, bytes: Uint8Array): void {
    forEachPage(start, bytes.length, (physical, offset, count) => {
      if (physical >= this.memory.size) return;
      this.beforeWrite(physical, count, Guard.Code | Guard.PageTable);
      this.memory.bytes.set(bytes.subarray(offset, offset + count), Area.Ram + physical);
    });
  }

  /** Runs `action`, and says whether it returned true and left all of memory as it found it. */
  leavesMemoryAlone(action: () => boolean): boolean {
    const journal = (this.journal = new Map<number, number>());
    this.writeTable = TlbTable.Empty;
    try {
      if (!action()) return false;
    } finally {
      this.journal = undefined;
      this.writeTable = TlbTable.Write + this.ring;
    }
    for (const [host, value] of journal) if (this.memory.bytes[host] !== value) return false;
    return true;
  }

  private readSlowly(linear: number, size: number, ring: number): number {
    const inFirst = Math.min(size, Page.Size - (linear & Page.OffsetMask));
    const first = this.resolveData(linear, inFirst, TlbTable.Read, ring);
    let value = this.view.getInt32(Area.Ram + first, true);
    if (inFirst < size) {
      const second = this.resolveData((linear + inFirst) | 0, size - inFirst, TlbTable.Read, ring);
      value &= (1 << (inFirst * 8)) - 1;
      value |= this.view.getInt32(Area.Ram + second, true) << (inFirst * 8);
    }
    const unused = 32 - size * 8;
    return (value << unused) >> unused;
  }

  private writeSlowly(linear: number, size: number, value: number): void {
    const inFirst = Math.min(size, Page.Size - (linear & Page.OffsetMask));
    if (inFirst < size) this.prepareWrite(linear, size);
    const first = this.resolveData(linear, inFirst, TlbTable.Write, this.ring);
    const second =
      inFirst < size
        ? this.resolveData((linear + inFirst) | 0, size - inFirst, TlbTable.Write, this.ring)
        : 0;
    for (let at = 0; at < size; at++) {
      this.storeByte(at < inFirst ? first + at : second + at - inFirst, value >> (at * 8));
    }
  }

  /** Does all that must precede an access within one page, and returns its physical address. */
  private resolveData(linear: number, size: number, table: TlbTable, ring: number): number {
    const write = table === TlbTable.Write;
    const entry = this.words[table + ring + (linear >>> Page.Shift)];
    const physical =
      entry === 0
        ? this.translate(linear, table, ring)
        : (linear + entry + (entry & TlbEntry.Bias ? TlbEntry.Bias : 0) - Area.Ram) | 0;
    if (this.watches.covers(physical >>> Page.Shift, write)) {
      if (this.watches.report(linear, physical, size, write)) this.onDisturbance();
    }
    if (write) this.beforeWrite(physical, size, Guard.Code | Guard.PageTable);
    return physical;
  }

  private storeByte(physical: number, value: number): void {
    if (physical >= this.memory.size) return;
    const host = Area.Ram + physical;
    if (this.journal?.has(host) === false) this.journal.set(host, this.memory.bytes[host]);
    this.memory.bytes[host] = value;
  }

  private beforeWrite(physical: number, length: number, concerns: number): void {
    const guards = (this.memory.guards[physical >>> Page.Shift] &= ~Guard.Clean) & concerns;
    if (guards === 0) return;
    this.onDisturbance();
    if (guards & Guard.Code) this.onCodeWritten(physical, length);
    if (guards & Guard.PageTable) this.tlb.tableWritten(physical, length);
  }

  private translate(linear: number, table: TlbTable, ring: number): number {
    const write = table === TlbTable.Write;
    const cr0 = this.words[Word.Cr0];
    let physical = linear;
    let pde = 0;
    if (cr0 & Cr0.Paging) {
      const walk = walkPages(this.memory, this.words[Word.Cr3], linear);
      const readOnly = !walk.writable && (ring !== 0 || (cr0 & Cr0.WriteProtect) !== 0);
      if (walk.physical === undefined || (ring !== 0 && !walk.user) || (write && readOnly)) {
        this.words[Word.Cr2] = linear;
        const present = walk.physical === undefined ? 0 : PageFaultCode.Present;
        const code = present | (write ? PageFaultCode.Write : 0) | (ring ? PageFaultCode.User : 0);
        throw new CpuException(Vector.PageFault, code);
      }
      physical = walk.physical;
      this.markEntry(walk.pdeAddress, Pte.Accessed);
      this.markEntry(walk.pteAddress ?? walk.pdeAddress, Pte.Accessed | (write ? Pte.Dirty : 0));
      pde = this.memory.word(walk.pdeAddress);
    }
    physical = this.memory.clamp(physical) | 0;
    const frame = physical >>> Page.Shift;
    if (!write || (frame < this.memory.frameCount && this.isPlain(frame))) {
      const watched = table !== TlbTable.Execute && this.watches.covers(frame, write);
      this.tlb.fill(table + ring, linear, physical, pde, watched);
    }
    return physical;
  }

  /** Whether a frame that is about to be written may from now on be written freely. */
  private isPlain(frame: number): boolean {
    return (this.memory.guards[frame] &= ~Guard.Clean) === 0;
  }

  private markEntry(physical: number, bits: number): void {
    if (physical >= this.memory.size) return;
    this.tlb.guard(physical >>> Page.Shift, Guard.PageTable);
    const entry = this.memory.word(physical);
    if ((entry & bits) === bits) return;
    this.beforeWrite(physical, 1, Guard.Code);
    this.storeByte(physical, entry | bits);
  }
}
