import { hex, PAGE_SIZE, pageStart, PHYS_BASE } from '../kernel/layout';
import { type Area, Id } from './picture';
import type { Scene } from './scene';

const TABLE_SPAN = 1024 * PAGE_SIZE;
const MAX_STACK_BYTES = 8 << 20;
const MAX_OTHER_REGIONS = 4;
const ADDRESS_SPACE_SIZE = 2 ** 32;

export interface Region extends Area {
  start: number;
  end: number;
}

interface Range {
  start: number;
  end: number;
}

/** The whole address space without overlaps or holes, from the top down. */
export function userRegions(scene: Scene): Region[] {
  const mapped = mappedRanges(scene);
  const regions: Region[] = [];
  const add = (range: Range, id: string, title: string, tone: Area['tone'], rights = ''): void => {
    // Two segments can share a page; the one that is added first keeps it.
    let { start, end } = range;
    for (const other of regions) {
      if (other.start <= start && start < other.end) start = other.end;
      if (other.start < end && start < other.start) end = other.start;
    }
    const detail = `${hex(start)} to ${hex(end - 1)}${rights}`;
    if (start < end) regions.push({ start, end, id, title, detail, tone, cells: [] });
  };

  add({ start: PHYS_BASE, end: ADDRESS_SPACE_SIZE }, 'kernel-space', 'Kernel memory', 'kernel');
  const lowest = mapped.find(({ start }) => start >= PHYS_BASE - MAX_STACK_BYTES);
  if (lowest) add({ start: lowest.start, end: PHYS_BASE }, Id.userStack, 'User stack', 'stack');
  const segments = scene.process?.program?.elf.segments ?? [];
  for (const { address, memorySize, writable, executable } of segments.toReversed()) {
    const range = {
      start: pageStart(address),
      end: pageStart(address + memorySize + PAGE_SIZE - 1),
    };
    const title = writable
      ? 'Data: global variables'
      : executable
        ? 'Code and constants'
        : 'Constants';
    add(
      range,
      `segment-${address}`,
      title,
      writable ? 'data' : 'code',
      writable ? '' : ', read-only',
    );
  }
  const others = mapped.filter(
    ({ start, end }) => !regions.some((it) => it.start <= start && end <= it.end),
  );
  for (const range of others.slice(0, MAX_OTHER_REGIONS))
    add(range, `mapped-${range.start}`, 'Mapped pages', 'data');

  regions.sort((a, b) => b.start - a.start);
  return regions.flatMap((region, index) => {
    const start = regions.at(index + 1)?.end ?? 0;
    if (start >= region.start) return [region];
    const hides = others.some((range) => range.start >= start && range.start < region.start);
    const title = hides ? 'More mapped pages' : 'Nothing mapped';
    const detail = start === 0 ? 'down to NULL' : undefined;
    return [
      region,
      { start, end: region.start, id: `gap-${start}`, title, detail, tone: 'unmapped', cells: [] },
    ];
  });
}

/** From the page tables, lowest first. */
function mappedRanges({ kernel, thread }: Scene): Range[] {
  const ranges: Range[] = [];
  for (let page = 0; page < PHYS_BASE; page += PAGE_SIZE) {
    const { pte, physical } = kernel.machine.memory.walk(page, thread.pageDirectory);
    const last = ranges.at(-1);
    if (physical === undefined) page += pte === undefined ? TABLE_SPAN - PAGE_SIZE : 0;
    else if (last?.end === page) last.end += PAGE_SIZE;
    else ranges.push({ start: page, end: page + PAGE_SIZE });
  }
  return ranges;
}
