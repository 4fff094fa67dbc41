import { GENERAL_REGISTERS, hex, PAGE_SIZE, WORD } from '../../kernel/layout';
import type { RelatedStack } from '../diagnosis';
import type { Examination } from '../examination';
import { blame, blameThrough, count, threadLabel } from '../wording';
import type { Allocation, HeapMap, Site } from './heap-map';

/** How many of the running function's arguments are searched for the pointer it works from. */
const ARGUMENTS_SEARCHED = 3;

/** For example "a 24-byte block" or "2 pages". */
export function describeAllocation({ source, size }: Allocation): string {
  if (source === 'malloc') return `a block of ${count(size, 'byte')}`;
  const noun = source === 'user pool' ? 'user page' : 'page';
  return size === PAGE_SIZE ? `a ${noun}` : `a run of ${count(size / PAGE_SIZE, noun)}`;
}

export function storyOf(exam: Examination, { allocated, freed }: Allocation): RelatedStack[] {
  const tell = (deed: string, site: Site): RelatedStack => ({
    label: `${deed} here, by thread ${site.tid}`,
    stack: exam.framesAt(site.addresses),
  });
  return [...(freed ? [tell('Freed', freed)] : []), tell('Allocated', allocated)];
}

export function reportDoubleFree(exam: Examination, allocation: Allocation): void {
  exam.report('double-free', causeOf(allocation), () => {
    const stack = exam.stack();
    const related = storyOf(exam, allocation);
    const message =
      `${blame(stack)} frees ${describeAllocation(allocation)} at ${hex(allocation.address)} ` +
      `that ${blame(related[0].stack)} has already freed. ` +
      `It was allocated by ${blame(related[1].stack)}.`;
    return { message, stack, related };
  });
}

/** Judges an access, from outside the allocator, to bytes that nobody owns. */
export function checkAccess(
  exam: Examination,
  heap: HeapMap,
  address: number,
  size: number,
  write: boolean,
): void {
  const page = heap.pageAt(address);
  if (!page) return;
  const verb = write ? 'writes' : 'reads';
  const block = heap.blockAt(address);
  if (block && !block.freed && !page.freed) {
    // Compilers read a whole word to get at a block's last bytes; they never write one.
    if (write && address + size > block.address + block.size) {
      reportOverflow(exam, block, block.address + block.size, verb);
    }
    return;
  }
  const neighbour = heap.blockBefore(block ? block.address - 1 : address);
  const live = neighbour && !neighbour.freed && !page.freed ? neighbour : undefined;
  if (live && (!block || ranOutOf(exam, live, address))) {
    reportOverflow(exam, live, address, verb);
  } else if (block?.freed) {
    reportUseAfterFree(exam, block, address, verb);
  } else if (page.freed) {
    const owner = neighbour?.freed ? neighbour : { ...page.run, freed: page.freed };
    reportUseAfterFree(exam, owner, address, verb);
  } else {
    const nearest = neighbour ?? page.blocks.at(0);
    if (nearest) reportOverflow(exam, nearest, address, verb);
  }
}

/** The first byte of a freed block is also the byte after its neighbour: whose pointer is held? */
function ranOutOf(exam: Examination, block: Allocation, address: number): boolean {
  if (address !== block.address + block.size) return false;
  const { registers, memory } = exam.machine;
  const held = Array.from({ length: GENERAL_REGISTERS }, (_, index) => registers.general(index));
  exam.returnAddresses.walk((_pc, cfa) => {
    for (let index = 0; index < ARGUMENTS_SEARCHED; index++) {
      held.push(memory.readU32(cfa + index * WORD) ?? 0);
    }
    return false;
  });
  return held.includes(block.address);
}

function reportUseAfterFree(
  exam: Examination,
  allocation: Allocation,
  address: number,
  verb: string,
): void {
  exam.report('use-after-free', causeOf(allocation), () => {
    const stack = exam.stack();
    const related = storyOf(exam, allocation);
    const message =
      `${blameThrough(stack)} ${verb} ${hex(address)}, at offset ${address - allocation.address} ` +
      `of ${describeAllocation(allocation)} that ${blame(related[0].stack)} has freed. ` +
      `It was allocated by ${blame(related[1].stack)}. This is ${threadLabel(exam.currentThread())}.`;
    return { message, stack, related };
  });
}

function reportOverflow(exam: Examination, block: Allocation, address: number, verb: string): void {
  exam.report('heap-overflow', causeOf(block), () => {
    const stack = exam.stack();
    const related = storyOf(exam, block);
    const beyond = address - (block.address + block.size);
    let where = beyond === 0 ? 'just past the end' : `${count(beyond, 'byte')} past the end`;
    if (beyond < 0) where = `${count(block.address - address, 'byte')} before the start`;
    const message =
      `${blameThrough(stack)} ${verb} ${hex(address)}, ${where} of ${describeAllocation(block)} ` +
      `that ${blame(related[related.length - 1].stack)} allocated.`;
    return { message, stack, related };
  });
}

/** Blocks that were allocated and freed by the same lines share one report. */
function causeOf({ allocated, freed }: Allocation): string {
  return `${siteKey(allocated)} ${freed ? siteKey(freed) : ''}`;
}

/** The allocator's own frames, its caller, and that one's caller. */
const FRAMES_THAT_NAME_A_SITE = 4;

export function siteKey({ addresses }: Site): string {
  return addresses.slice(0, FRAMES_THAT_NAME_A_SITE).join();
}
