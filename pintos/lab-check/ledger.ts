import type { Hooks } from '../kernel/hooks';
import { PAGE_SIZE } from '../kernel/layout';
import { PendingReturns } from '../kernel/pending-returns';
import { placesOf } from './places';
import type { Place } from './verdicts';

export interface Allocation {
  bytes: number;
  places: Place[];
}

/** What the kernel has taken and not given back since the ledger was opened. */
export class Ledger {
  /** Each `struct file *` from `filesys_open` that has not been to `file_close`. */
  readonly openFiles = new Set<number>();
  /** The arguments of `file_close` that were neither null nor open. */
  readonly badCloses: { file: number; places: Place[] }[] = [];
  /** By address. What `filesys_open` allocates is not here: it goes with the file. */
  readonly allocations = new Map<number, Allocation>();

  constructor(hooks: Hooks) {
    const { kernel } = hooks;
    const argument = (index: number): number => kernel.argument(index) ?? 0;
    const returns = new PendingReturns<(result: number) => void>(hooks, undefined, (note, eax) => {
      if (eax !== 0) note(eax);
    });
    const allocate = (bytes: number): void => {
      // Nested: a page that malloc cuts up, or memory that belongs to the file system.
      if (returns.current()) return;
      const places = placesOf(kernel);
      returns.expect((address) => this.allocations.set(address, { bytes, places }));
    };

    hooks.onEntry('malloc', () => allocate(argument(0)));
    hooks.onEntry('palloc_get_multiple', () => allocate(argument(1) * PAGE_SIZE));
    hooks.onEntry('free', () => this.allocations.delete(argument(0)));
    hooks.onEntry('palloc_free_multiple', () => this.allocations.delete(argument(0)));
    hooks.onEntry('filesys_open', () => returns.expect((file) => this.openFiles.add(file)));
    hooks.onEntry('file_close', () => {
      const file = argument(0);
      if (file === 0 || this.openFiles.delete(file)) return;
      this.badCloses.push({ file, places: placesOf(kernel) });
    });
  }
}
