import { hex, isKernelAddress, pageStart } from '../../kernel/layout';
import type { KernelThread } from '../../kernel/threads';
import { waitOf } from '../../kernel/waits';
import type { Examination } from '../examination';
import { blame, capitalize, threadLabel } from '../wording';

/** thread_block, sema_down, lock_acquire, and room for a student's helpers between them. */
const MAX_FRAMES_TO_LOCK = 5;
const MAX_CHAIN = 1000;

interface Link {
  waiter: KernelThread;
  lock: number;
  holder: KernelThread;
}

/** Finds the moment at which a thread starts to wait for a lock that can never be released. */
export function watchDeadlocks(exam: Examination): void {
  const { kernel, machine } = exam;
  const acquire = kernel.info.elf.symbols.function('lock_acquire');
  const holderOffset = exam.offsetOf('lock', 'holder');
  if (!acquire || holderOffset === undefined) {
    exam.unavailable(
      'deadlock',
      'the kernel has no lock_acquire, or no struct lock with a holder.',
    );
    return;
  }
  /** The lock that each thread last blocked on, unless it has blocked on something else since. */
  const awaited = exam.trackedMap<number, number>();

  const lockBeingAcquired = (): number | undefined => {
    let lock: number | undefined;
    let depth = 0;
    exam.returnAddresses.walk((pc, cfa) => {
      if (pc >= acquire.address && pc < acquire.address + acquire.size) {
        lock = machine.memory.readU32(cfa);
      }
      return lock === undefined && ++depth < MAX_FRAMES_TO_LOCK;
    });
    return lock;
  };

  const followHolders = (start: number): void => {
    const chain: Link[] = [];
    for (let waiter = kernel.threads.at(start); chain.length < MAX_CHAIN;) {
      const lock = awaited.get(waiter.address);
      if (lock === undefined) return;
      const address = machine.memory.readU32(lock + holderOffset) ?? 0;
      if (!isKernelAddress(address) || pageStart(address) !== address) return;
      const holder = kernel.threads.at(address);
      chain.push({ waiter, lock, holder });
      if (address === start || hasExited(holder)) return reportChain(exam, chain);
      if (holder.status !== 'blocked') return;
      waiter = holder;
    }
  };

  exam.hooks.onEntry('thread_block', () => {
    const thread = pageStart(machine.registers.esp);
    const lock = lockBeingAcquired();
    if (lock === undefined) return void awaited.delete(thread);
    awaited.set(thread, lock);
    const holder = machine.memory.readU32(lock + holderOffset) ?? 0;
    if (awaited.has(holder) || !exam.isThread(holder)) followHolders(thread);
  });
}

function hasExited(thread: KernelThread): boolean {
  return !thread.intact || thread.status === 'dying';
}

function reportChain(exam: Examination, chain: Link[]): void {
  const last = chain[chain.length - 1];
  exam.report('deadlock', String(last.lock), () => {
    const stacks = chain.map(({ waiter }, index) => exam.stack(index === 0 ? undefined : waiter));
    const sentences = chain.map(({ waiter, lock, holder }, index) => {
      const name = waitOf(exam.kernel, { ...waiter, status: 'blocked' })?.name;
      const owner = hasExited(holder)
        ? 'a thread that has exited without releasing it'
        : threadLabel(holder);
      return (
        `${capitalize(threadLabel(waiter))} waits in ${blame(stacks[index])} for ` +
        `${name ?? `the lock at ${hex(lock)}`}, held by ${owner}.`
      );
    });
    if (!hasExited(last.holder)) sentences.push('None of them can ever go on.');
    const related = chain.slice(1).map(({ waiter }, index) => ({
      label: `${capitalize(threadLabel(waiter))} waits here`,
      stack: stacks[index + 1],
    }));
    return { message: sentences.join(' '), stack: stacks[0], related };
  });
}
