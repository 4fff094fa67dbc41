// One WebAssembly memory holds all that both tiers touch: processor state, TLB and guest RAM.

export const enum Page {
  Size = 4096,
  Shift = 12,
  OffsetMask = 0xfff,
}

/** Indices of the 32-bit words at the start of the memory. */
export const enum Word {
  Eax,
  Ecx,
  Edx,
  Ebx,
  Esp,
  Ebp,
  Esi,
  Edi,
  /** Always 0: the base or index of an address that has none. */
  Zero,
  Eip,
  /** The arithmetic flags, in the lazy form that cpu/flags.ts describes. */
  Result,
  Carries,
  Carry,
  /** The other bits of EFLAGS. */
  ControlFlags,
  Cpl,
  Cr0,
  Cr2,
  Cr3,
  Cr4,
  GdtBase,
  GdtLimit,
  IdtBase,
  IdtLimit,
  Halted,
  /** Interrupts wait for one more instruction, after STI or a load of SS. */
  InterruptShadow,
  /** EIP is at a REP instruction that has begun. */
  Repeating,
  /** Eight debug registers. */
  Dr0,
  Dr6 = Dr0 + 6,
  /** Four words for each `Segment`, in the order of `SegmentField`. */
  Segments = Dr0 + 8,
  /** Words from here on are working values, and not part of a snapshot. */
  SavedCount = Segments + 32,
  /** Steps left before the executor must look at the clock again. */
  Budget = SavedCount,
  /** The INTR line, as it stood when translated code was entered. */
  InterruptLine,
  /** Where the GDT lay then, and how many descriptors after the null one can be read there. */
  GdtHost,
  GdtReach,
  /** The address of the program at which the dispatcher stopped. */
  LastProgram,
  /** The bits of a shadow byte that watch reads, and writes; the same in all four bytes. */
  ReadWatches,
  WriteWatches,
  /** Ring 0 pushes below this page offset are reported. */
  StackFloor,
  /** The number of observers of returns to ring 3. */
  UserEntryObservers,
}

export const enum Segment {
  Es,
  Cs,
  Ss,
  Ds,
  Fs,
  Gs,
  Ldt,
  Task,
}

export const enum SegmentField {
  Selector,
  Base,
  Limit,
  /** The descriptor's high word, without its base and limit bits. */
  Attributes,
}

export function segmentWord(segment: Segment, field: SegmentField): number {
  return Word.Segments + segment * 4 + field;
}

/** Byte offsets of the larger tables. Pages that are never touched cost the host nothing. */
export const enum Area {
  /** One byte for each vector: the number of its observers. */
  ObservedVectors = 0x400,
  /** Finds the program for a physical address. */
  ProgramSlots = 0x1000,
  /** Blocks as the translator's templates read them. */
  Programs = ProgramSlots + 0x200000,
  Tlb = 0x1400000,
  Ram = Tlb + 7 * 0x400000,
}

/** Word indices of the TLB's tables, each with one entry for every linear page. */
export const enum TlbTable {
  Read = Area.Tlb / 4,
  Write = Read + 0x100000,
  Execute = Write + 0x100000,
  /** Added to one of the above for ring 3. */
  User = 0x300000,
  /** Never filled: using it sends every access down the slow path. */
  Empty = Read + 0x600000,
}

/**
 * A TLB entry is `host - linear - TlbEntry.Bias`, so its low 12 bits are 0xffd, and the one test
 * `(linear & 0xfff) < (entry & 0xfff)` proves both a hit and that 4 bytes stay within the page.
 * A page with watched bytes has no bias, and so fails the test, as does a miss, which is 0.
 */
export const enum TlbEntry {
  Bias = 3,
}

/** What the TLB holds for a page with no watched bytes. */
export function tlbEntryFor(linear: number, physical: number): number {
  return (Area.Ram + physical - linear - TlbEntry.Bias) | 0;
}
