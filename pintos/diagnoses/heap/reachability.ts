import { GENERAL_REGISTERS, PAGE_SIZE, pageStart, PHYS_BASE, WORD } from '../../kernel/layout';
import type { Examination } from '../examination';
import { type Allocation, type HeapMap, isArena } from './heap-map';

/** The first page directory entry of the kernel's half. */
const FIRST_KERNEL_ENTRY = PHYS_BASE >>> 22;
const PRESENT = 1;
/** Kernels keep a tagged pointer to their own record in the entry of an absent page. */
const TAG_BITS = 3;

/**
 * One conservative search from the kernel's variables, threads and registers: any word that
 * could be a pointer into an allocation keeps it alive.
 */
export class Reachability {
  wordsRead = 0;
  private readonly reached = new Set<Allocation>();
  private readonly queue: Allocation[] = [];
  /** Lost allocations that no other lost one points to. */
  private readonly heads = new Set<Allocation>();
  private head: Allocation | undefined;

  constructor(
    private readonly exam: Examination,
    private readonly heap: HeapMap,
  ) {}

  /** Leaves out what is lost only because something else is. */
  findLost(): Allocation[] {
    this.scanRoots();
    this.drain();
    for (const page of this.heap.allPages().values()) {
      const live = page.use === 'plain' ? [page.run] : isArena(page) ? page.blocks : [];
      for (const allocation of live) {
        if (allocation.freed || this.reached.has(allocation)) continue;
        this.heads.add((this.head = allocation));
        this.reach(allocation);
        this.drain();
      }
    }
    return [...this.heads];
  }

  private scanRoots(): void {
    const { kernel, machine } = this.exam;
    for (const { address, size, allocated, executable } of kernel.info.elf.sections) {
      if (allocated && !executable) this.scan(address, size);
    }
    for (let index = 0; index < GENERAL_REGISTERS; index++) {
      this.follow(machine.registers.general(index));
    }
    this.follow(machine.registers.cr3 + PHYS_BASE);

    const threads = new Set(kernel.threads.all().map(({ address }) => address));
    for (const [address, page] of this.heap.allPages()) {
      if (page.use !== 'plain' || page.run.source !== 'kernel pool') continue;
      if (!this.exam.isThread(address)) continue;
      threads.add(address);
      this.reached.add(page.run);
    }
    for (const thread of threads) this.scanThread(thread);
  }

  /** Old pointers below the stack pointer would hide leaks. */
  private scanThread(thread: number): void {
    const { registers, memory } = this.exam.machine;
    const saved = memory.readU32(thread + (this.exam.offsetOf('thread', 'stack') ?? 0)) ?? 0;
    const esp = pageStart(registers.esp) === thread ? registers.esp : saved;
    const from = pageStart(esp) === thread ? esp : thread;
    this.scan(thread, this.exam.sizeOf('thread') ?? PAGE_SIZE);
    this.scan(from, thread + PAGE_SIZE - from);
  }

  private drain(): void {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      if (next.source === 'user pool') continue;
      if (next.source === 'kernel pool' && this.isPageDirectory(next)) this.scanDirectory(next);
      else this.scan(next.address, next.size);
    }
  }

  private isPageDirectory({ address }: Allocation): boolean {
    const { registers, memory } = this.exam.machine;
    const kernelTable = (directory: number): number =>
      pageStart(memory.readU32(directory + FIRST_KERNEL_ENTRY * WORD) ?? 0);
    return kernelTable(address) === kernelTable(pageStart(registers.cr3) + PHYS_BASE);
  }

  /** Page tables hold physical addresses. The kernel's own map every page, so they are not read. */
  private scanDirectory({ address }: Allocation): void {
    this.wordsAt(address, PAGE_SIZE).forEach((entry, index) => {
      if (!(entry & PRESENT)) return;
      const table = pageStart(entry) + PHYS_BASE;
      this.follow(table);
      if (index >= FIRST_KERNEL_ENTRY) return;
      for (const pte of this.wordsAt(table, PAGE_SIZE)) {
        if (pte !== 0) this.follow((pte & PRESENT ? pageStart(pte) : pte & ~TAG_BITS) + PHYS_BASE);
      }
    });
  }

  private scan(address: number, size: number): void {
    for (const word of this.wordsAt(address, size)) if (word >= PHYS_BASE) this.follow(word);
  }

  private wordsAt(address: number, size: number): Uint32Array {
    const skipped = -address & (WORD - 1);
    const bytes = this.exam.machine.memory.read(address + skipped, Math.max(0, size - skipped));
    this.wordsRead += bytes.length >> 2;
    return new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  }

  private follow(pointer: number): void {
    const page = this.heap.pageAt(pointer);
    if (page?.use === 'plain') this.reach(page.run);
    else if (page && isArena(page)) {
      const block = this.heap.blockAt(pointer);
      if (block && !block.freed) this.reach(block);
    }
  }

  private reach(allocation: Allocation): void {
    if (allocation !== this.head) this.heads.delete(allocation);
    if (this.reached.has(allocation)) return;
    this.reached.add(allocation);
    this.queue.push(allocation);
  }
}
