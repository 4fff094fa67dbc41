import { offsetOf } from '../../debug-info/c-type';
import type { Machine } from '../../emulator/machine';
import { Hooks } from '../kernel/hooks';
import type { StateKeeper } from '../kernel/processes';
import { isKernelAddress } from '../kernel/layout';
import { PendingReturns } from '../kernel/pending-returns';
import type { RunningKernel } from '../kernel/running-kernel';
import type { CallTracker, TracedCall } from './call-tracker';

/** More than any lab allows; a kernel that hands out descriptors without end is cut off here. */
const MAX_DESCRIPTORS = 4096;
const MAX_NAME_LENGTH = 256;

export interface Descriptor {
  fd: number;
  name: string;
  /** The kernel's `struct file`, if the call made one. */
  file?: number;
  position?: number;
  size?: number;
}

type Table = readonly Descriptor[];

/**
 * Learns each process's descriptors from outside: `open` gives the number and the name, and the
 * `struct file` is the one that the kernel made during that call. The student's own table, in
 * whatever shape, is never read.
 */
export class DescriptorTracker {
  /** By page directory. Tables are replaced and never changed, so snapshots share them. */
  private tables = new Map<number, Table>();
  /** The newest `struct file` of each thread that is inside `open`. */
  private opened = new Map<number, number>();
  private readonly hooks: Hooks;

  constructor(
    private readonly machine: Machine,
    private readonly kernel: RunningKernel,
    calls: CallTracker,
    history?: StateKeeper,
  ) {
    this.hooks = new Hooks(kernel);
    const returns = new PendingReturns<number>(this.hooks, history, (thread, file) => {
      if (file !== 0) this.opened.set(thread, file);
    });
    this.hooks.onEntry('file_open', () => {
      const thread = kernel.threads.currentAddress();
      if (calls.pending(thread)?.name === 'open') returns.expect(thread);
    });
    calls.onReturn((call) => this.learn(call));
    kernel.processes.onEnd(({ pageDirectory }) => this.tables.delete(pageDirectory));
    history?.track({
      save: () => ({ tables: new Map(this.tables), opened: new Map(this.opened) }),
      restore: (saved) => {
        this.tables = new Map(saved.tables);
        this.opened = new Map(saved.opened);
      },
    });
  }

  /** The open files of a process, in order, without the console's 0 and 1. */
  list(pageDirectory: number): Descriptor[] {
    return (this.tables.get(pageDirectory) ?? [])
      .map((descriptor) => ({ ...descriptor, ...this.stateOf(descriptor.file) }))
      .sort((a, b) => a.fd - b.fd);
  }

  dispose(): void {
    this.hooks.dispose();
  }

  private learn({ name, args, result, threadAddress, pageDirectory }: TracedCall): void {
    if (name !== 'open' && name !== 'close') return;
    const file = this.opened.get(threadAddress);
    this.opened.delete(threadAddress);
    const argument = args.at(0)?.value;
    if (result === undefined || argument === undefined) return;
    const fd = (name === 'open' ? result : argument) | 0;
    const table = (this.tables.get(pageDirectory) ?? []).filter((other) => other.fd !== fd);
    if (name === 'open' && fd >= 0 && table.length < MAX_DESCRIPTORS) {
      // A handler that does nothing hands the caller's own eax back, which is no descriptor.
      if (file === undefined && fd >= MAX_DESCRIPTORS) return;
      table.push({ fd, name: this.kernel.readString(argument, MAX_NAME_LENGTH), file });
    }
    this.tables.set(pageDirectory, table);
  }

  private stateOf(file: number | undefined): Pick<Descriptor, 'position' | 'size'> {
    const inode = this.member('file', file, 'inode');
    if (inode === undefined || this.member('inode', inode, 'sector') === undefined) return {};
    return {
      position: this.member('file', file, 'pos'),
      size: this.member('inode', inode, 'data.length') ?? this.member('inode', inode, 'length'),
    };
  }

  private member(struct: string, address: number | undefined, path: string): number | undefined {
    const type = this.kernel.info.struct(struct);
    const offset = type && offsetOf(type, path);
    if (offset === undefined || address === undefined || !isKernelAddress(address))
      return undefined;
    return this.machine.memory.readU32(address + offset);
  }
}
