import type { History } from '../../emulator/history';
import type { Machine } from '../../emulator/machine';
import { isKernelAddress, PAGE_SIZE, pageStart, PHYS_BASE } from '../../pintos/kernel/layout';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';

/** Bytes of the kernel, or of one process. Plain data: it travels to the client and back. */
export interface MemoryTarget {
  name: string;
  address: number;
  size: number;
  /** For user addresses. Other address spaces will use the same page directory in their time. */
  space?: { pageDirectory: number; process?: number; thread: number; tid: number };
}

type Access = 'read' | 'write';
type MemoryWatch = ReturnType<Machine['watchMemory']>;

interface Range {
  start: number;
  length: number;
}

interface Watch {
  target: MemoryTarget;
  access: Access;
  callback(): void;
  ranges: Range[];
}

const ENTRY_SIZE = 4;

/**
 * Watches physical memory, so that it makes no difference whether the user's or the kernel's
 * address is used, and follows a user page as the kernel maps, evicts and moves it.
 */
export class MemoryWatcher {
  private readonly machine: Machine;
  private readonly watches = new Set<Watch>();
  private observers: Record<Access, MemoryWatch> | undefined;
  private pageTableEntries: Range[] = [];
  private mappingChanged = false;

  constructor(
    private readonly kernel: RunningKernel,
    history: History,
  ) {
    this.machine = kernel.machine;
    history.track({ save: () => undefined, restore: () => this.refresh() });
  }

  get isWatching(): boolean {
    return this.watches.size > 0;
  }

  /** The callback comes before the access. */
  watch(target: MemoryTarget, access: Access, callback: () => void): { dispose(): void } {
    const watch: Watch = { target, access, callback, ranges: [] };
    this.watches.add(watch);
    this.refresh();
    return {
      dispose: () => {
        this.watches.delete(watch);
        this.refresh();
      },
    };
  }

  private refresh(): void {
    this.mappingChanged = false;
    this.pageTableEntries = [];
    if (this.watches.size === 0) {
      this.observers?.read.dispose();
      this.observers?.write.dispose();
      this.observers = undefined;
      return;
    }
    const observers = (this.observers ??= {
      read: this.observe('read'),
      write: this.observe('write'),
    });
    observers.read.clear();
    observers.write.clear();
    for (const watch of this.watches) {
      watch.ranges = this.locate(watch.target);
      for (const { start, length } of watch.ranges) observers[watch.access].add(start, length);
    }
    for (const { start, length } of this.pageTableEntries) observers.write.add(start, length);
  }

  private locate({ address, size, space }: MemoryTarget): Range[] {
    const { memory } = this.machine;
    const inRam = ({ start, length }: Range): boolean => start + length <= memory.size;
    if (!space || isKernelAddress(address)) {
      const start = isKernelAddress(address) ? address - PHYS_BASE : address;
      return [{ start, length: size }].filter(inRam);
    }
    const ranges: Range[] = [];
    for (let at = address; at < address + size; at = pageStart(at) + PAGE_SIZE) {
      const { pdeAddress, pteAddress, physical } = memory.walk(at, space.pageDirectory);
      const entries = pteAddress === undefined ? [pdeAddress] : [pdeAddress, pteAddress];
      this.pageTableEntries.push(
        ...entries.map((start) => ({ start, length: ENTRY_SIZE })).filter(inRam),
      );
      const length = Math.min(address + size, pageStart(at) + PAGE_SIZE) - at;
      if (physical !== undefined) ranges.push({ start: physical, length });
    }
    return ranges.filter(inRam);
  }

  private observe(access: Access): MemoryWatch {
    return this.machine.watchMemory(access, ({ physical, size }) => {
      const touches = ({ start, length }: Range): boolean =>
        physical < start + length && start < physical + size;
      if (this.mappingChanged && access === 'read') this.refresh();
      if (access === 'write' && this.pageTableEntries.some(touches)) this.awaitNewMapping();
      for (const watch of this.watches) {
        const hit = watch.access === access && watch.ranges.some(touches);
        if (hit && this.isAlive(watch.target)) watch.callback();
      }
    });
  }

  /** The entry is not written yet. It is when the kernel next reads its stack, as any return does. */
  private awaitNewMapping(): void {
    const stack = this.machine.memory.translate(pageStart(this.machine.registers.esp));
    if (this.mappingChanged || stack === undefined) return;
    this.mappingChanged = true;
    this.observers?.read.add(stack, PAGE_SIZE);
  }

  private isAlive({ space }: MemoryTarget): boolean {
    if (!space) return true;
    const { processes, threads } = this.kernel;
    const process = processes.of(space.pageDirectory);
    if (process) return space.process ? process.id === space.process : process.tid === space.tid;
    // The loader fills an address space before it becomes a process.
    const loading = threads.at(space.thread);
    return loading.tid === space.tid && loading.pageDirectory === space.pageDirectory;
  }
}
