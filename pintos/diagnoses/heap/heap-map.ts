import { lastAtOrBefore } from '../../../debug-info/address-range';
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
  readonly use: 'plain' | 'busy arena' | 'arena' | 'being freed' | 'freed';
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
    const index = lastAtOrBefore(blocks, address, addressOf);
    return index < 0 ? undefined : blocks[index];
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

  /** Records a new block, in place of whatever lay there. */
  addBlock(block: Allocation): void {
    this.forPagesOf(block, (address, page) => {
      if (page.use === 'busy arena') return this.setPage(address, { ...page, use: 'arena' });
      this.store(address, page);
      const start = Math.max(block.address, address);
      const end = Math.min(block.address + block.size, address + PAGE_SIZE);
      this.watch?.remove(start - PHYS_BASE, end - start);
    });
  }

  /** The watch rests until `endFree`, since free() writes all over the block and its page. */
  beginFree(block: Allocation): void {
    this.forPagesOf(block, (address, page) =>
      this.setPage(address, { ...page, use: 'busy arena' }),
    );
  }

  endFree({ address: start, size }: Allocation): void {
    for (let address = pageStart(start); address < start + size; address += PAGE_SIZE) {
      const page = this.pages.get(address);
      if (page?.use === 'busy arena' && page.blocks.length > 0)
        this.setPage(address, { ...page, use: 'arena' });
    }
  }

  /** Gives each page of a block as it is with that block in it. */
  private forPagesOf(block: Allocation, change: (address: number, page: Page) => void): void {
    const end = block.address + block.size;
    for (let address = pageStart(block.address); address < end; address += PAGE_SIZE) {
      const page = this.pages.get(address);
      if (!page || !isArena(page)) return;
      const first = lastAtOrBefore(page.blocks, block.address, endOf) + 1;
      const after = lastAtOrBefore(page.blocks, end - 1, addressOf) + 1;
      change(address, { ...page, blocks: page.blocks.toSpliced(first, after - first, block) });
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

const addressOf = ({ address }: Allocation): number => address;
const endOf = ({ address, size }: Allocation): number => address + size;

function isWatched(page: Page | undefined): boolean {
  return page?.use === 'arena' || page?.use === 'freed';
}

export function isArena({ use }: Page): boolean {
  return use === 'arena' || use === 'busy arena';
}
