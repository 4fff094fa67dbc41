import { isKernelAddress, PAGE_SIZE, pageStart, PHYS_BASE } from '../../kernel/layout';
import { PendingReturns } from '../../kernel/pending-returns';
import type { Examination } from '../examination';
import { checkAccess, reportDoubleFree } from './heap-reports';
import { type Allocation, HeapMap, type Site } from './heap-map';
import { LeakFinder } from './leak-finder';

const MAX_SITE_FRAMES = 12;
const PAL_USER = 4;
const CALL = 0xe8;
const JMP = 0xe9;
const BRANCH_LENGTH = 5;

type Operation =
  | { kind: 'malloc'; size: number; site: Site }
  | { kind: 'get pages'; count: number; user: boolean; forMalloc: boolean; site: Site }
  | { kind: 'free pages'; address: number; count: number; site: Site; wasThread: boolean }
  | { kind: 'free'; block: Allocation }
  | { kind: 'other' };

const OTHER: Operation = { kind: 'other' };

/** Follows the kernel's own malloc and page allocator, from their entries and their returns. */
export class AllocatorWatcher {
  readonly leaks: LeakFinder;
  private readonly heap: HeapMap;
  private readonly operations: PendingReturns<Operation>;

  constructor(private readonly exam: Examination) {
    const { hooks, machine, kernel, history } = exam;
    const watch =
      exam.isOn('use-after-free') || exam.isOn('heap-overflow')
        ? hooks.keep(machine.watchMemory('access', (access) => this.onAccess(access)))
        : undefined;
    this.heap = new HeapMap(watch, history);
    this.leaks = new LeakFinder(exam, this.heap);
    this.operations = new PendingReturns(hooks, history, (operation, result) =>
      this.onReturn(operation, result),
    );
    const needed = ['malloc', 'free', 'palloc_get_multiple', 'palloc_free_multiple'];
    const missing = needed.find((name) => kernel.functionAddress(name) === undefined);
    if (missing) exam.unavailable('heap errors', `the kernel has no function ${missing}.`);
    else this.hookAllocator();
  }

  private hookAllocator(): void {
    const { hooks, kernel } = this.exam;
    const argument = (index: number): number => kernel.argument(index) ?? 0;
    hooks.onEntry('malloc', () =>
      this.operations.expect({ kind: 'malloc', size: argument(0), site: this.site() }),
    );
    hooks.onEntry('free', () => this.onFree(argument(0)));
    // realloc copies the whole old block, also the part that was not asked for.
    hooks.onEntry('realloc', () => this.operations.expect(OTHER));
    hooks.onEntry('palloc_get_multiple', () => this.onGetPages(argument(0), argument(1)));
    hooks.onEntry('palloc_free_multiple', () => this.onFreePages(argument(0), argument(1)));
    if (!this.calls('palloc_get_page', 'palloc_get_multiple')) {
      hooks.onEntry('palloc_get_page', () => this.onGetPages(argument(0), 1));
    }
    if (!this.calls('palloc_free_page', 'palloc_free_multiple')) {
      hooks.onEntry('palloc_free_page', () => this.onFreePages(argument(0), 1));
    }
  }

  /** False where the compiler has inlined the callee. */
  private calls(caller: string, callee: string): boolean {
    const { elf } = this.exam.kernel.info;
    const { address = 0, size = 0 } = elf.symbols.function(caller) ?? {};
    const target = elf.symbols.function(callee)?.address;
    const code = elf.read(address, size);
    const view = new DataView(code.buffer, code.byteOffset, code.length);
    return code.some((opcode, at) => {
      if ((opcode !== CALL && opcode !== JMP) || at + BRANCH_LENGTH > code.length) return false;
      return address + at + BRANCH_LENGTH + view.getInt32(at + 1, true) === target;
    });
  }

  private site(): Site {
    const { threads } = this.exam.kernel;
    return {
      tid: threads.tidAt(threads.currentAddress()) ?? 0,
      addresses: this.exam.returnAddresses.capture(MAX_SITE_FRAMES),
    };
  }

  private onFree(address: number): void {
    if (address === 0) return;
    const block = this.heap.blockAt(address);
    if (block?.address !== address) return this.operations.expect(OTHER);
    if (block.freed) reportDoubleFree(this.exam, block);
    else this.heap.beginFree({ ...block, freed: this.site() });
    this.operations.expect({ kind: 'free', block });
  }

  private onGetPages(flags: number, count: number): void {
    const forMalloc = this.operations.current()?.kind === 'malloc';
    const user = (flags & PAL_USER) !== 0;
    this.operations.expect({ kind: 'get pages', count, user, forMalloc, site: this.site() });
  }

  private onFreePages(address: number, count: number): void {
    const first = this.heap.pageAt(address);
    if (!first || pageStart(address) !== address) return;
    if (first.freed && first.blocks.length === 0) {
      reportDoubleFree(this.exam, { ...first.run, freed: first.freed });
    }
    const site = this.site();
    const wasThread = first.use === 'plain' && this.exam.isThread(address);
    for (const at of this.pagesOf(address, count)) {
      const page = this.heap.pageAt(at);
      if (page) this.heap.setPage(at, { ...page, use: 'being freed', freed: site });
    }
    this.operations.expect({ kind: 'free pages', address, count, site, wasThread });
  }

  private onReturn(operation: Operation, address: number): void {
    if (operation.kind === 'free pages') {
      for (const at of this.pagesOf(operation.address, operation.count)) {
        const page = this.heap.pageAt(at);
        // Another thread may have been given the page before this one came to return.
        if (page?.freed === operation.site) this.heap.setPage(at, { ...page, use: 'freed' });
      }
      if (!operation.wasThread) return;
      this.operations.forget(operation.address);
      this.leaks.searchIfAffordable();
    } else if (operation.kind === 'free') {
      this.heap.endFree(operation.block);
    } else if (operation.kind === 'malloc' && isKernelAddress(address)) {
      const { size, site } = operation;
      this.heap.addBlock({ address, size, source: 'malloc', allocated: site });
    } else if (operation.kind === 'get pages' && isKernelAddress(address)) {
      const { count, user, forMalloc, site } = operation;
      const source = user ? 'user pool' : 'kernel pool';
      const run: Allocation = { address, size: count * PAGE_SIZE, source, allocated: site };
      for (const at of this.pagesOf(address, count)) {
        this.heap.setPage(at, { use: forMalloc ? 'busy arena' : 'plain', run, blocks: [] });
      }
    }
  }

  private onAccess(access: { physical: number; size: number; write: boolean }): void {
    const address = access.physical + PHYS_BASE;
    const operation = this.operations.current();
    if (!operation) checkAccess(this.exam, this.heap, address, access.size, access.write);
    else if (operation.kind === 'get pages' && this.heap.pageAt(address)?.use === 'freed') {
      // palloc is zeroing the page that it will hand out: spare it 4095 more visits.
      this.heap.setPage(pageStart(address), undefined);
    }
  }

  private pagesOf(address: number, count: number): number[] {
    const room = (PHYS_BASE + this.exam.machine.memory.size - address) / PAGE_SIZE;
    const pages: number[] = [];
    while (pages.length < Math.min(count, room)) pages.push(address + pages.length * PAGE_SIZE);
    return pages;
  }
}
