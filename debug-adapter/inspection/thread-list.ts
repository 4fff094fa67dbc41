import type { RunningKernel } from '../../pintos/kernel/running-kernel';
import type { KernelThread } from '../../pintos/kernel/threads';
import { waitOf } from '../../pintos/kernel/waits';
import { hex, INITIAL_TID, PAGE_SIZE, PHYS_BASE } from '../../pintos/kernel/layout';

/** Threads whose tid is unusable are numbered by their page, from here. */
const FIRST_SPARE_ID = 1_000_000;

export interface ListedThread {
  /** The tid, unless that is overwritten or not given yet. */
  id: number;
  /** Undefined until the kernel has threads. */
  thread: KernelThread | undefined;
}

export function listThreads(kernel: RunningKernel): ListedThread[] {
  const threads = kernel.threads.all();
  if (threads.length === 0) return [{ id: INITIAL_TID, thread: undefined }];
  const taken = new Set<number>();
  return threads.map((thread) => {
    const tid = threads.length === 1 && thread.tid === 0 ? INITIAL_TID : thread.tid;
    const usable = tid > 0 && tid < FIRST_SPARE_ID && !taken.has(tid);
    taken.add(tid);
    return { id: usable ? tid : FIRST_SPARE_ID + (thread.address - PHYS_BASE) / PAGE_SIZE, thread };
  });
}

/** For a running machine, where a thread's state would be out of date at once. */
export function nameThread(thread: KernelThread | undefined): string {
  return thread ? `${thread.tid} ${thread.name.replace(/\p{Cc}/gu, '?')}` : 'boot';
}

/** For example `3 parent (blocked on filesys_lock, held by 4 child)`. */
export function describeThread(kernel: RunningKernel, thread: KernelThread | undefined): string {
  const name = nameThread(thread);
  if (!thread) return name;
  if (!thread.intact) return `${name} (struct thread at ${hex(thread.address)} is overwritten)`;
  const isIdle = thread.address === kernel.threads.idleAddress();
  return `${name} (${(isIdle ? undefined : waitOf(kernel, thread)?.text) ?? thread.status})`;
}
