import type { Machine, MemoryWatch, Observer } from '../../emulator/machine';
import { PAGE_SIZE, PHYS_BASE } from '../../pintos/kernel/layout';

/** GDB's names in a stop reply, and the accesses that each means. */
const ACCESSES = { watch: 'write', rwatch: 'read', awatch: 'access' } as const;
export type WatchpointKind = keyof typeof ACCESSES;

interface Watchpoint {
  address: number;
  length: number;
  /** Where its bytes are in RAM now. */
  parts: { physical: number; length: number }[];
}

/** The watchpoints of one kind. GDB gives virtual addresses; the machine watches physical ones. */
export class Watchpoints {
  private points: Watchpoint[] = [];
  private readonly watch: MemoryWatch;
  private userEntries: Observer | undefined;

  constructor(
    private readonly machine: Machine,
    kind: WatchpointKind,
    onHit: (address: number) => void,
  ) {
    this.watch = machine.watchMemory(ACCESSES[kind], ({ physical, size }) => {
      const hit = this.points.find(({ parts }) =>
        parts.some(
          (part) => physical < part.physical + part.length && part.physical < physical + size,
        ),
      );
      if (hit) onHit(hit.address);
    });
  }

  add(address: number, length: number): void {
    this.remove(address, length);
    this.points.push({ address, length, parts: [] });
    this.aim();
  }

  remove(address: number, length: number): void {
    this.points = this.points.filter(
      (point) => point.address !== address || point.length !== length,
    );
    this.aim();
  }

  dispose(): void {
    this.watch.dispose();
    this.userEntries?.dispose();
  }

  private aim(): void {
    for (const point of this.points) point.parts = this.partsOf(point);
    this.watch.clear();
    for (const { parts } of this.points) {
      for (const { physical, length } of parts) this.watch.add(physical, length);
    }
    // A user address means other memory in each process, and after each page fault.
    if (this.points.some(({ address }) => address < PHYS_BASE)) {
      this.userEntries ??= this.machine.onEnterUser(() => this.aim());
    } else {
      this.userEntries?.dispose();
      this.userEntries = undefined;
    }
  }

  private partsOf({ address, length }: Watchpoint): Watchpoint['parts'] {
    const parts = [];
    for (let at = address, end = address + length; at < end;) {
      const next = Math.min(end, at - (at % PAGE_SIZE) + PAGE_SIZE);
      // A kernel variable can be watched from power-on, before the kernel has mapped itself.
      const physical = this.machine.memory.translate(at) ?? at - PHYS_BASE;
      if (physical >= 0) parts.push({ physical, length: next - at });
      at = next;
    }
    return parts;
  }
}
