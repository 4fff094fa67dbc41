import type { Machine } from '../../../emulator/machine';
import type { StateKeeper } from '../../kernel/processes';
import { PAGE_SIZE, pageStart, PHYS_BASE } from '../../kernel/layout';

/** Where an allocation was made or freed. Addresses get their names only in a report. */
export interface Site {
  readonly tid: number;
  readonly addresses: readonly number[];
}

/** A block from malloc, or a run of pages from palloc. */
export interface Allocation {
  readonly address: number;
  readonly size: number;
  readonly source: 'malloc' | 'kernel pool' | 'user pool';
  readonly allocated: Site;
  readonly freed?: Site;
}

export interface Page {
  /** Only `arena` and `freed` pages are watched: the allocator is at work on the others. */
  readonly use: 'plain' | 'new arena' | 'arena' | 'being freed' | 'freed';
  readonly run: Allocation;
  readonly freed?: Site;
  /** The blocks that malloc has handed out here, freed ones too, in order of address. */
  readonly blocks: readonly Allocation[];
}

type Watch = ReturnType<Machine['watchMemory']>;

/**
 * What each page from palloc is used for. It keeps a watch on the bytes that nobody owns.
 * Records are replaced and never changed, so snapshots share them.
 */
export class HeapMap {
  private pages = new Map<number, Page>();
  /** A snapshot holds `pages`, which must be copied before the next change. */
  private shared = false;

  constructor(
    private readonly watch: Watch | undefined,
    history: StateKeeper | undefined,
  ) {
    history?.track({
      save: () => {
        this.shared = true;
        return this.pages;
      },
      restore: (saved) => this.restore(saved),
    });
  }

  pageAt(address: number): Page | undefined {
    return this.pages.get(pageStart(address));
  }

  allPages(): ReadonlyMap<number, Page> {
    return this.pages;
  }

  /** The last block, live or freed, that starts at or before `address` in its page. */
  blockBefore(address: number): Allocation | undefined {
    const blocks = this.pageAt(address)?.blocks ?? [];
    let low = 0;
    for (let high = blocks.length; low < high;) {
      const middle = (low + high) >> 1;
      if (blocks[middle].address <= address) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? undefined : blocks[low - 1];
  }

  blockAt(address: number): Allocation | undefined {
    const block = this.blockBefore(address);
    return block && address < block.address + block.size ? block : undefined;
  }

  setPage(address: number, page: Page | undefined): void {
    const old = this.pages.get(address);
    this.store(address, page);
    this.rewatch(address, old, page);
  }

  /** Records a new or a freed block, in place of whatever lay there. */
  setBlock(block: Allocation): void {
    const end = block.address + block.size;
    for (let address = pageStart(block.address); address < end; address += PAGE_SIZE) {
      const page = this.pages.get(address);
      if (page?.use !== 'arena' && page?.use !== 'new arena') return;
      const before = page.blocks.filter((other) => other.address + other.size <= block.address);
      const after = page.blocks.filter((other) => other.address >= end);
      const changed: Page = { ...page, use: 'arena', blocks: [...before, block, ...after] };
      if (page.use === 'new arena') {
        this.setPage(address, changed);
        continue;
      }
      this.store(address, changed);
      const start = Math.max(block.address, address);
      const length = Math.min(end, address + PAGE_SIZE) - start;
      if (block.freed) this.watch?.add(start - PHYS_BASE, length);
      else this.watch?.remove(start - PHYS_BASE, length);
    }
  }

  private store(address: number, page: Page | undefined): void {
    if (this.shared) this.pages = new Map(this.pages);
    this.shared = false;
    if (page) this.pages.set(address, page);
    else this.pages.delete(address);
  }

  private restore(saved: Map<number, Page>): void {
    if (saved !== this.pages) {
      for (const [address, old] of this.pages) {
        if (!saved.has(address)) this.rewatch(address, old, undefined);
      }
      for (const [address, page] of saved) this.rewatch(address, this.pages.get(address), page);
    }
    this.pages = saved;
    this.shared = true;
  }

  private rewatch(address: number, old: Page | undefined, page: Page | undefined): void {
    if (!this.watch || old === page) return;
    if (isWatched(old)) this.watch.remove(address - PHYS_BASE, PAGE_SIZE);
    if (!page || !isWatched(page)) return;
    let from = address;
    for (const block of page.use === 'arena' ? page.blocks : []) {
      if (block.freed) continue;
      if (block.address > from) this.watch.add(from - PHYS_BASE, block.address - from);
      from = block.address + block.size;
    }
    if (from < address + PAGE_SIZE) this.watch.add(from - PHYS_BASE, address + PAGE_SIZE - from);
  }
}

function isWatched(page: Page | undefined): boolean {
  return page?.use === 'arena' || page?.use === 'freed';
}
