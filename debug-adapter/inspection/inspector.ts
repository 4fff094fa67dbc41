import type { AddressRange } from '../../debug-info/address-range';
import { isKernelAddress } from '../../pintos/kernel/layout';
import type { StackEntry } from '../../pintos/kernel/stack';
import type { MemoryTarget } from '../breakpoints/memory-watcher';
import { errors } from '../errors';
import type { Debuggee } from '../runtime/debuggee';
import type { Stop } from '../runtime/stop';
import type { ValueFormat, VariableView } from '../values/variable-view';
import { Frame, GlobalScope } from './frame';
import { listThreads, type ListedThread } from './thread-list';

const MAX_FRAMES = 1000;
const MAX_WATCHED_BYTES = 1 << 20;

/** Something with variables in it: a scope, or a variable with children. */
export interface Container {
  frame: Frame;
  isIndexed?: boolean;
  children(page: { start?: number; count?: number }, format: ValueFormat): VariableView[];
  /** The children that the client was given, by name. */
  shown?: Map<string, VariableView>;
}

export interface StackRow {
  id: number;
  entry: StackEntry;
  /** For a label, the frame above it. */
  frame: Frame | undefined;
}

/** References are never used twice, so that one from an earlier stop is noticed. */
let lastReference = 0;

/** Hands out references to the threads, frames and variables of one stop. */
export class Inspector {
  /** The frame whose scopes were last asked for. It decides what a bare user address means. */
  selected: Frame | undefined;
  /** By memory reference, the offsets that the client has read. */
  readonly shownMemory = new Map<string, AddressRange>();
  private threads: ListedThread[];
  private readonly stacks = new Map<number, StackRow[]>();
  private readonly rows = new Map<number, StackRow>();
  private readonly containers = new Map<number, Container>();

  constructor(
    readonly debuggee: Debuggee,
    readonly stop: Stop,
  ) {
    this.threads = listThreads(debuggee.kernel);
  }

  get current(): ListedThread {
    const address = this.debuggee.kernel.threads.currentAddress();
    return this.threads.find(({ thread }) => thread?.address === address) ?? this.threads[0];
  }

  /** The running thread; but who pauses an idle machine wants to see who is waiting. */
  get focus(): ListedThread {
    const { threads, processes } = this.debuggee.kernel;
    const { current } = this;
    const isIdle = current.thread && current.thread.address === threads.idleAddress();
    if (!isIdle || this.stop.cause !== 'pause') return current;
    const waiting = this.threads.filter((listed) => listed !== current);
    const user = waiting.findLast(({ thread }) => thread && processes.of(thread.pageDirectory));
    return user ?? waiting.at(0) ?? current;
  }

  thread(id: number): ListedThread {
    const listed = this.threads.find((candidate) => candidate.id === id);
    if (!listed) throw errors.unknownThread(id);
    return listed;
  }

  hiddenFramesOf(listed: ListedThread): number {
    return listed === this.current ? (this.stop.hiddenFrames ?? 0) : 0;
  }

  stack(threadId: number): StackRow[] {
    let rows = this.stacks.get(threadId);
    if (!rows) {
      const listed = this.thread(threadId);
      const stack = this.debuggee.kernel.stack(listed.thread, MAX_FRAMES);
      let frame: Frame | undefined;
      rows = stack.map((entry, index) => {
        if (entry.kind === 'code')
          frame = new Frame(this.debuggee, stack, index, this.debuggee.entryValues);
        const row = { id: ++lastReference, entry, frame };
        this.rows.set(row.id, row);
        return row;
      });
      this.stacks.set(threadId, (rows = rows.slice(this.hiddenFramesOf(listed))));
    }
    return rows;
  }

  /** After a change to the machine. Returns what the client must ask for again. */
  refresh(): ('threads' | 'stacks')[] {
    const described = (): string => JSON.stringify(this.threads);
    const before = described();
    const stacks = this.refreshStacks() ? (['stacks'] as const) : [];
    return described() === before ? [...stacks] : ['threads', ...stacks];
  }

  /** Returns whether any stack now has other frames. */
  private refreshStacks(): boolean {
    const shapeOf = (entry: StackEntry): unknown => (entry.kind === 'code' ? entry.pc : entry.kind);
    const identities = (): string => this.threads.map((it) => [it.id, it.thread?.address]).join();
    const before = identities();
    this.threads = listThreads(this.debuggee.kernel);
    let changed = identities() !== before;
    if (changed) this.stacks.clear();
    for (const [threadId, rows] of this.stacks) {
      const listed = this.thread(threadId);
      const stack = this.debuggee.kernel
        .stack(listed.thread, MAX_FRAMES)
        .slice(this.hiddenFramesOf(listed));
      if (stack.map(shapeOf).join() === rows.map(({ entry }) => shapeOf(entry)).join()) {
        // The client keeps its frames, which must see any new value of a saved register.
        rows.forEach(({ entry }, index) => Object.assign(entry, stack[index]));
      } else changed = this.stacks.delete(threadId);
    }
    return changed;
  }

  row(id: number): StackRow {
    const row = this.rows.get(id);
    if (!row) throw errors.staleReference();
    return row;
  }

  /** Without an id, the global scope of the running thread. */
  frame(id?: number): Frame {
    const frame = id === undefined ? undefined : this.row(id).frame;
    if (frame) return frame;
    const { stack, index } = this.stack(this.current.id)[0].frame as Frame;
    return new GlobalScope(this.debuggee, stack, index);
  }

  addContainer(container: Container): number {
    this.containers.set(++lastReference, container);
    return lastReference;
  }

  container(reference: number): Container {
    const container = this.containers.get(reference);
    if (!container) throw errors.staleReference();
    return container;
  }

  child(reference: number, name: string, format: ValueFormat): VariableView {
    const container = this.container(reference);
    const view =
      container.shown?.get(name) ??
      container.children({}, format).find((child) => child.name === name);
    if (!view) throw errors.staleReference();
    return view;
  }

  /** Ties bytes to the address space of a frame, for as long as that lives. */
  targetIn({ entry }: Frame, name: string, address: number, size: number): MemoryTarget {
    if (size > MAX_WATCHED_BYTES) throw errors.tooLargeToWatch(MAX_WATCHED_BYTES);
    const { kernel, machine } = this.debuggee;
    if (isKernelAddress(address) || !machine.registers.paging) return { name, address, size };
    const { pageDirectory } = entry;
    const process = kernel.processes.of(pageDirectory);
    const thread = process?.thread ?? entry.thread;
    const tid = process?.tid ?? kernel.threads.tidAt(thread);
    return { name, address, size, space: { pageDirectory, process: process?.id, thread, tid } };
  }
}
