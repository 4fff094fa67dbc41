import type { DebugInfo } from '../../debug-info/debug-info';
import type { Machine } from '../../emulator/machine';
import { readString } from './guest-memory';
import { isKernelAddress, PAGE_SIZE, pageStart, PHYS_BASE, THREAD_MAGIC } from './layout';
import { readThreadLayout, type ThreadLayout, type ThreadStatus } from './thread-layout';

export interface KernelThread {
  /** Of its `struct thread`, which lies at the bottom of its kernel stack's page. */
  address: number;
  tid: number;
  name: string;
  status: ThreadStatus;
  /** False once the magic number is overwritten; the other members are then suspect. */
  intact: boolean;
  /** Physical, as in CR3. The kernel's own if the thread has none. */
  pageDirectory: number;
}

const LIST_NEXT = 4;
const LIST_TAIL = 8;
const TSS_ESP0 = 4;

/** The kernel's threads, read from its memory as it is now. */
export class Threads {
  private knownLayout: ThreadLayout | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly info: DebugInfo,
  ) {}

  /** Found as the kernel finds it: by rounding the kernel stack pointer down. */
  currentAddress(): number {
    const { registers, memory } = this.machine;
    if (registers.cpl === 0) return pageStart(registers.esp - (registers.esp % PAGE_SIZE ? 0 : 1));
    return pageStart((memory.readU32(registers.tssBase + TSS_ESP0) ?? 0) - 1);
  }

  /** Undefined until the kernel has made a thread of its boot code. */
  current(): KernelThread | undefined {
    const address = this.currentAddress();
    if (!this.machine.registers.paging || !isKernelAddress(address)) return undefined;
    return this.hasMagic(address) || this.started() ? this.at(address) : undefined;
  }

  at(address: number): KernelThread {
    const { layout } = this;
    const status = layout.statuses.get(this.word(address + layout.status) ?? -1);
    return {
      address,
      tid: this.tidAt(address),
      name: readString(this.machine, address + layout.name, layout.nameSize),
      status: status ?? 'unknown',
      intact: layout.magic === undefined || this.hasMagic(address),
      pageDirectory: this.pageDirectoryOf(address),
    };
  }

  tidAt(address: number): number {
    return (this.word(address + this.layout.tid) ?? 0) | 0;
  }

  /** Where `switch_threads` left the stack pointer of a thread that is not running. */
  savedStack(address: number): number | undefined {
    return this.word(address + this.layout.stack);
  }

  idleAddress(): number | undefined {
    return this.variable('idle_thread') || undefined;
  }

  /** In order of creation. Old trees have no `all_list`, and any tree's may be corrupt. */
  all(): KernelThread[] {
    const current = this.current();
    if (!current) return [];
    const addresses = new Set<number>();
    if (!this.walkAllList(addresses)) this.scanPages(addresses);
    addresses.add(current.address);
    const order = (thread: KernelThread): number => (thread.intact ? thread.tid : Infinity);
    return [...addresses]
      .map((address) => this.at(address))
      .sort((a, b) => order(a) - order(b) || a.address - b.address);
  }

  /** Returns whether the list was whole. */
  private walkAllList(found: Set<number>): boolean {
    const list = this.info.elf.symbols.object('all_list')?.address;
    const { allElem } = this.layout;
    if (list === undefined || allElem === undefined) return false;
    let element = this.word(list + LIST_NEXT);
    while (element !== list + LIST_TAIL) {
      if (element === undefined || !isKernelAddress(element)) return false;
      const thread = element - allElem;
      const next = this.word(element + LIST_NEXT);
      if (thread % PAGE_SIZE !== 0 || next === undefined || found.has(thread)) return false;
      found.add(thread);
      element = next;
    }
    return true;
  }

  private scanPages(found: Set<number>): void {
    const end = PHYS_BASE + this.machine.memory.size;
    for (let page = PHYS_BASE; page < end; page += PAGE_SIZE) {
      if (this.hasMagic(page) && this.at(page).status !== 'dying') found.add(page);
    }
  }

  /** Around a switch of threads, CR3 still belongs to the other one. */
  pageDirectoryOf(address: number): number {
    const { cpl, cr3 } = this.machine.registers;
    if (cpl !== 0 && address === this.currentAddress()) return pageStart(cr3);
    const path = this.layout.pageDirectoryPath;
    let own: number | undefined = path.length > 0 ? address : undefined;
    for (const offset of path) own = own && this.word(own + offset);
    const kernels = ['init_page_dir', 'base_page_dir'].map((name) => this.variable(name));
    for (const candidate of address === this.currentAddress() ? [own] : [own, ...kernels]) {
      if (!candidate || !isKernelAddress(candidate) || candidate % PAGE_SIZE !== 0) continue;
      const physical = candidate - PHYS_BASE;
      if (this.machine.memory.translate(address, physical) !== undefined) return physical;
    }
    return pageStart(cr3);
  }

  private started(): boolean {
    const initial = this.variable('initial_thread');
    return initial !== undefined && isKernelAddress(initial) && this.tidAt(initial) !== 0;
  }

  private hasMagic(address: number): boolean {
    const { magic } = this.layout;
    return magic !== undefined && this.word(address + magic) === THREAD_MAGIC;
  }

  private variable(name: string): number | undefined {
    const symbol = this.info.elf.symbols.object(name);
    return symbol && this.word(symbol.address);
  }

  private word(address: number): number | undefined {
    return this.machine.memory.readU32(address >>> 0);
  }

  private get layout(): ThreadLayout {
    return (this.knownLayout ??= readThreadLayout(this.info));
  }
}
