// 32-bit paging: Intel SDM volume 3, section 4.3.
import { Cr4 } from '../cpu/control-bits';
import { Page, Word } from '../layout';
import type { PhysicalMemory } from './physical-memory';

export const enum Pte {
  Present = 1 << 0,
  Writable = 1 << 1,
  User = 1 << 2,
  Accessed = 1 << 5,
  Dirty = 1 << 6,
  Large = 1 << 7,
}

export const enum Directory {
  Shift = 22,
  OffsetMask = (1 << Shift) - 1,
}

export interface PageWalk {
  pdeAddress: number;
  pde: number;
  /** Absent where the directory entry is not present or maps a large page. */
  pteAddress?: number;
  pte?: number;
  /** Absent where the page is not present. */
  physical?: number;
  user: boolean;
  writable: boolean;
}

/** Looks a linear address up, with no side effect. */
export function walkPages(memory: PhysicalMemory, cr3: number, linear: number): PageWalk {
  const pdeAddress = ((cr3 & ~Page.OffsetMask) + (linear >>> Directory.Shift) * 4) >>> 0;
  const pde = memory.word(pdeAddress) >>> 0;
  let pteAddress: number | undefined;
  let pte: number | undefined;
  let physical: number | undefined;
  let rights = 0;
  if (pde & Pte.Present) {
    if (pde & Pte.Large && memory.words[Word.Cr4] & Cr4.PageSizeExtensions) {
      physical = ((pde & ~Directory.OffsetMask) | (linear & Directory.OffsetMask)) >>> 0;
      rights = pde;
    } else {
      const index = (linear & Directory.OffsetMask) >>> Page.Shift;
      pteAddress = ((pde & ~Page.OffsetMask) + index * 4) >>> 0;
      pte = memory.word(pteAddress) >>> 0;
      if (pte & Pte.Present) {
        physical = ((pte & ~Page.OffsetMask) | (linear & Page.OffsetMask)) >>> 0;
        rights = pde & pte;
      }
    }
  }
  const user = (rights & Pte.User) !== 0;
  const writable = (rights & Pte.Writable) !== 0;
  return { pdeAddress, pde, pteAddress, pte, physical, user, writable };
}

/** Calls `visit` for each part of a range that lies in one page, until it returns false. */
export function forEachPage(
  start: number,
  length: number,
  visit: (address: number, offset: number, count: number) => boolean | void,
): void {
  for (let offset = 0; offset < length;) {
    const address = start + offset;
    const count = Math.min(length - offset, Page.Size - (address & Page.OffsetMask));
    if (visit(address, offset, count) === false) return;
    offset += count;
  }
}
