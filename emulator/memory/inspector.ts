import { Cr0 } from '../cpu/control-bits';
import { Area, Page, Word } from '../layout';
import type { Mmu } from './mmu';
import { forEachPage, type PageWalk, walkPages } from './page-walk';
import type { PhysicalMemory } from './physical-memory';

const ADDRESS_SPACE_SIZE = 2 ** 32;

/** A debugger's way into memory: it never faults, sets no accessed bit and wakes no watch. */
export class MemoryInspector {
  readonly size: number;
  private readonly memory: PhysicalMemory;

  constructor(private readonly mmu: Mmu) {
    this.memory = mmu.memory;
    this.size = mmu.memory.size;
  }

  walk(linear: number, cr3: number = this.memory.words[Word.Cr3]): PageWalk {
    return walkPages(this.memory, cr3, linear);
  }

  /** Gives undefined unless the address leads to RAM. */
  translate(linear: number, cr3?: number): number | undefined {
    const paging = (this.memory.words[Word.Cr0] & Cr0.Paging) !== 0;
    const physical = paging ? this.walk(linear, cr3).physical : linear >>> 0;
    return physical !== undefined && physical < this.size ? physical : undefined;
  }

  /** The result is shorter than `length` where the mapping ends. */
  read(linear: number, length: number, cr3?: number): Uint8Array {
    const parts = this.mappedParts(linear, length, cr3);
    const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.count, 0));
    for (const { physical, offset, count } of parts) {
      const host = Area.Ram + physical;
      bytes.set(this.memory.bytes.subarray(host, host + count), offset);
    }
    return bytes;
  }

  readU32(linear: number, cr3?: number): number | undefined {
    if ((linear & Page.OffsetMask) > Page.Size - 4) {
      const bytes = this.read(linear, 4, cr3);
      return bytes.length === 4 ? new DataView(bytes.buffer).getUint32(0, true) : undefined;
    }
    const physical = this.translate(linear, cr3);
    if (physical === undefined) return undefined;
    return this.memory.view.getUint32(Area.Ram + physical, true);
  }

  /** Writes all of the bytes, or none. */
  write(linear: number, bytes: Uint8Array, cr3?: number): boolean {
    const parts = this.mappedParts(linear, bytes.length, cr3);
    if (parts.reduce((sum, part) => sum + part.count, 0) < bytes.length) return false;
    for (const { physical, offset, count } of parts) {
      this.writePhysical(physical, bytes.subarray(offset, offset + count));
    }
    return true;
  }

  readPhysical(physical: number, length: number): Uint8Array {
    return this.memory.read(physical, length);
  }

  writePhysical(physical: number, bytes: Uint8Array): void {
    this.mmu.writePhysical(physical, bytes);
  }

  private mappedParts(linear: number, length: number, cr3: number | undefined): MappedPart[] {
    const parts: MappedPart[] = [];
    const start = linear >>> 0;
    forEachPage(start, Math.min(length, ADDRESS_SPACE_SIZE - start), (address, offset, count) => {
      const physical = this.translate(address, cr3);
      if (physical !== undefined) parts.push({ physical, offset, count });
      return physical !== undefined;
    });
    return parts;
  }
}

interface MappedPart {
  physical: number;
  offset: number;
  count: number;
}
