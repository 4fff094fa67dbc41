import { asStruct, offsetOf } from '../../../debug-info/c-type';
import { hex } from '../../../pintos/kernel/layout';
import type { FrameContext } from '../frame-context';
import { FREED_NOTE, FREED_WORD } from '../number-text';
import { addressOf, readWord, type Value } from '../value';

export const MAX_LIST_ELEMENTS = 10_000;

/** Where `struct list` keeps its links. */
export const LIST = { head: 0, tail: 8, size: 16 } as const;
export const LINK = { prev: 0, next: 4, size: 8 } as const;

export interface ListWalk {
  /** The addresses of the `struct list_elem`s that could be reached, in order. */
  readonly links: number[];
  /** Why the walk did not end at the tail. */
  readonly problem?: string;
}

/** The address of the value, if it is a Pintos `struct list` in memory. */
export function listAddress(value: Value): number | undefined {
  const type = asStruct(value.type);
  const isList =
    type?.name === 'list' &&
    offsetOf(type, 'head.next') === LIST.head + LINK.next &&
    offsetOf(type, 'tail.prev') === LIST.tail + LINK.prev;
  return isList ? addressOf(value) : undefined;
}

export function walkList(list: number, frame: FrameContext, limit = MAX_LIST_ELEMENTS): ListWalk {
  const tail = list + LIST.tail;
  const indexes = new Map<number, number>();
  const end = (problem?: string): ListWalk => ({ links: [...indexes.keys()], problem });
  for (let previous = list + LIST.head; ;) {
    const link = readWord(frame, previous + LINK.next);
    const source = indexes.size === 0 ? 'head.next' : `the next of [${indexes.size - 1}]`;
    if (link === undefined) return end('broken: it is in unmapped memory');
    if (link === 0 && indexes.size === 0) return end('not initialised: list_init has not run');
    if (link === 0) return end(`broken: ${source} is NULL`);
    if (link === FREED_WORD) return end(`broken: ${source} is ${hex(link)}, ${FREED_NOTE}`);
    if (link === list + LIST.head) return end(`cyclic: ${source} is the head`);
    if (indexes.has(link)) return end(`cyclic: ${source} is [${indexes.get(link)}]`);
    const back = readWord(frame, link + LINK.prev);
    const onward = readWord(frame, link + LINK.next);
    if (onward === undefined) return end(`broken: ${source} is ${hex(link)}, which is unmapped`);
    if (back === FREED_WORD) return end(`broken: ${source} is ${hex(link)}, ${FREED_NOTE}`);
    if (link !== tail && onward === 0 && back === previous) {
      // Only a tail has no next: an element is in two lists, or the list was copied or cut.
      return end(`broken: ${source} is ${hex(link)}, which ends some other list`);
    }
    if (link === tail) return end(backLinkProblem(list, [...indexes.keys()], frame));
    if (indexes.size >= limit) return end(`stopped after ${limit} elements`);
    indexes.set(link, indexes.size);
    previous = link;
  }
}

function backLinkProblem(list: number, links: number[], frame: FrameContext): string | undefined {
  const chain = [list + LIST.head, ...links, list + LIST.tail];
  const wrong = chain.findIndex(
    (link, index) => index > 0 && readWord(frame, link + LINK.prev) !== chain[index - 1],
  );
  if (wrong < 0) return undefined;
  const name = wrong > links.length ? 'the tail' : `[${wrong - 1}]`;
  return `broken: the prev of ${name} does not lead back`;
}
