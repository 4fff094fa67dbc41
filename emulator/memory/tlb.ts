import { Area, Page, TlbEntry, tlbEntryFor, TlbTable } from '../layout';
import { Directory } from './page-walk';
import { Guard, type PhysicalMemory } from './physical-memory';

const TABLES = [TlbTable.Read, TlbTable.Write, TlbTable.Execute].flatMap((table) => [
  table,
  table + TlbTable.User,
]);
const ENTRIES_PER_TABLE = 1024;

/** The cached pages under one page directory entry. */
interface Slot {
  index: number;
  pde: number;
  pages: Set<number>;
}

/**
 * Unlike a real TLB this one is never stale: a write to a page table drops what depended on it.
 * So it is no part of the machine's state, may be emptied at any time, and keeps the kernel's
 * pages when CR3 is loaded.
 */
export class Tlb {
  private readonly words: Int32Array;
  private slots: Slot[] = [];
  private readonly pagesOfFrame = new Map<number, Set<number>>();
  private directoryFrame = 0;

  constructor(private readonly memory: PhysicalMemory) {
    this.words = memory.words;
  }

  /** `pde` is 0 while paging is off. */
  fill(table: number, linear: number, physical: number, pde: number, watched: boolean): void {
    const page = linear >>> Page.Shift;
    const index = linear >>> Directory.Shift;
    let slot = this.slots.find((candidate) => candidate.index === index);
    if (!slot) this.slots.push((slot = { index, pde, pages: new Set() }));
    slot.pages.add(page);
    const frame = physical >>> Page.Shift;
    const pages = this.pagesOfFrame.get(frame);
    if (pages) pages.add(page);
    else this.pagesOfFrame.set(frame, new Set([page]));
    this.words[table + page] = Area.Ram + physical - linear - (watched ? 0 : TlbEntry.Bias);
  }

  /** Makes writes to a frame take the slow path. */
  guard(frame: number, reason: Guard): void {
    if (frame >= this.memory.frameCount || this.memory.guards[frame] & reason) return;
    this.memory.guards[frame] |= reason;
    this.dropFrame(frame);
  }

  holdsCodeIn(frame: number): boolean {
    for (const page of this.pagesOfFrame.get(frame) ?? []) {
      const entry = tlbEntryFor(page << Page.Shift, frame << Page.Shift);
      if (this.words[TlbTable.Execute + page] === entry) return true;
      if (this.words[TlbTable.Execute + TlbTable.User + page] === entry) return true;
    }
    return false;
  }

  dropFrame(frame: number): void {
    this.pagesOfFrame.get(frame)?.forEach((page) => this.dropPage(page));
    this.pagesOfFrame.delete(frame);
  }

  dropWritable(): void {
    for (const slot of this.slots) {
      for (const page of slot.pages) {
        this.words[TlbTable.Write + page] = 0;
        this.words[TlbTable.Write + TlbTable.User + page] = 0;
      }
    }
  }

  dropAll(): void {
    this.dropSlots(() => true);
    this.pagesOfFrame.clear();
  }

  switchDirectory(cr3: number): void {
    this.directoryFrame = cr3 >>> Page.Shift;
    const directory = cr3 & ~Page.OffsetMask;
    this.dropSlots((slot) => this.memory.word(directory + slot.index * 4) !== slot.pde);
    this.guard(this.directoryFrame, Guard.PageTable);
  }

  /** A frame guarded as a page table is about to be written. */
  tableWritten(physical: number, length: number): void {
    const frame = physical >>> Page.Shift;
    const first = (physical & Page.OffsetMask) >> 2;
    const last = ((physical & Page.OffsetMask) + length - 1) >> 2;
    let inUse = frame === this.directoryFrame;
    if (inUse) this.dropSlots((slot) => slot.index >= first && slot.index <= last);
    for (const slot of this.slots) {
      if (slot.pde >>> Page.Shift !== frame) continue;
      inUse = true;
      for (let entry = first; entry <= last; entry++) {
        this.dropPage(slot.index * ENTRIES_PER_TABLE + entry);
      }
    }
    if (!inUse) this.memory.guards[frame] &= ~Guard.PageTable;
  }

  private dropSlots(isStale: (slot: Slot) => boolean): void {
    if (!this.slots.some(isStale)) return;
    this.slots = this.slots.filter((slot) => {
      if (!isStale(slot)) return true;
      for (const page of slot.pages) this.dropPage(page);
      return false;
    });
  }

  private dropPage(page: number): void {
    for (const table of TABLES) if (this.words[table + page] !== 0) this.words[table + page] = 0;
  }
}
