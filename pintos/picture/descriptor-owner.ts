import { bare, type CType, sizeOf, type StructType } from '../../debug-info/c-type';
import { hex, isKernelAddress, PAGE_SIZE, pageStart, WORD } from '../kernel/layout';
import type { RunningKernel } from '../kernel/running-kernel';
import type { KernelThread } from '../kernel/threads';

const MAX_POINTERS_FOLLOWED = 3;
const MAX_VISITS = 20_000;
/** A list element's structure is taken to lie this near it. */
const ELEMENT_REACH = 24;
const LIST_NEXT = 4;
const LIST_TAIL = 8;

interface Place {
  type: CType;
  address: number;
  /** The C expression for it. With `viaPointer`, that of the pointer to it. */
  path: string;
  viaPointer: boolean;
  pointersFollowed: number;
}

/**
 * Where the student's own structures hold `file`, found by walking their types from the thread:
 * `t->files[2]`, `t->pcb->table[0].file`, or an element of a list.
 */
export function findOwner(
  kernel: RunningKernel,
  thread: KernelThread,
  file: number,
): string | undefined {
  const type = kernel.info.struct('thread');
  if (!type) return undefined;
  const word = (address: number): number => kernel.machine.memory.readU32(address >>> 0) ?? 0;
  const queue: Place[] = [
    { type, address: thread.address, path: 't', viaPointer: true, pointersFollowed: 0 },
  ];
  const lists: Place[] = [];
  const followed = new Set<number>();
  for (let next = 0; next < Math.min(queue.length, MAX_VISITS); next++) {
    const place = queue[next];
    const shape = bare(place.type);
    if (shape.kind === 'pointer') {
      const target = word(place.address);
      if (target === file) return place.path;
      if (!isKernelAddress(target) || followed.has(target)) continue;
      followed.add(target);
      queue.push(...pointedTo(kernel, place, shape.target, target));
    } else if (shape.kind === 'array') {
      queue.push(...elements(place, shape.element, shape.count ?? 0));
    } else if (shape.kind === 'struct') {
      if (shape.name === 'list') lists.push(place);
      else if (shape.name !== 'list_elem') queue.push(...members(place, shape));
    }
  }
  return searchLists(lists, word, file);
}

function members(place: Place, type: StructType): Place[] {
  return type.members.map(({ name, type, offset }) => ({
    ...place,
    type,
    address: place.address + offset,
    path: name ? `${place.path}${place.viaPointer ? '->' : '.'}${name}` : place.path,
    viaPointer: place.viaPointer && !name,
  }));
}

function elements(place: Place, type: CType, count: number): Place[] {
  const size = sizeOf(type);
  if (!size || !['pointer', 'struct'].includes(bare(type).kind)) return [];
  return Array.from({ length: Math.min(count, PAGE_SIZE / WORD) }, (_, index) => ({
    ...place,
    type,
    address: place.address + index * size,
    path: `${place.path}[${index}]`,
    viaPointer: false,
  }));
}

function pointedTo(kernel: RunningKernel, place: Place, type: CType, address: number): Place[] {
  if (place.pointersFollowed >= MAX_POINTERS_FOLLOWED) return [];
  const inside = {
    ...place,
    address,
    viaPointer: true,
    pointersFollowed: place.pointersFollowed + 1,
  };
  const target = bare(type);
  if (target.kind === 'pointer') {
    return elements(inside, target, (pageStart(address) + PAGE_SIZE - address) / WORD);
  }
  if (target.kind !== 'struct' || ['thread', 'file', 'dir', 'inode'].includes(target.name ?? ''))
    return [];
  const complete = target.complete ? target : kernel.info.struct(target.name ?? '');
  return complete ? [{ ...inside, type: complete }] : [];
}

/** A list does not say what its elements are part of, so the nearest match wins. */
function searchLists(
  lists: Place[],
  word: (address: number) => number,
  file: number,
): string | undefined {
  let best: { distance: number; text: string } | undefined;
  let visits = 0;
  for (const { address, path } of lists) {
    let element = word(address + LIST_NEXT);
    for (
      ;
      isKernelAddress(element) && element !== address + LIST_TAIL;
      element = word(element + LIST_NEXT)
    ) {
      if (visits++ > MAX_VISITS) return best?.text;
      for (let offset = -ELEMENT_REACH; offset <= ELEMENT_REACH; offset += WORD) {
        const distance = Math.abs(offset);
        if (word(element + offset) !== file || distance >= (best?.distance ?? Infinity)) continue;
        best = { distance, text: `the list ${path}, at ${hex(element + offset)}` };
      }
    }
  }
  return best?.text;
}
