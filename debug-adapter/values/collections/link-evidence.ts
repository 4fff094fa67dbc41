import { type AddressRange, rangesContain } from '../../../debug-info/address-range';
import { asStruct, bare, namedMembers, offsetOf, sizeOf } from '../../../debug-info/c-type';
import type { DebugInfo } from '../../../debug-info/debug-info';
import { ifAvailable } from '../../../debug-info/dwarf/location';
import { isKernelAddress, PAGE_SIZE, pageStart, THREAD_MAGIC } from '../../../pintos/kernel/layout';
import { isMapped } from '../address-text';
import type { FrameContext } from '../frame-context';
import { FREED_WORD } from '../number-text';
import { memberValue, readInteger, readMemberWord, readWord, type Value, valueAt } from '../value';
import { type Container, containerAt, type LinkName, structuresOf } from './containers';
import { LINK, LIST, listAddress } from './list-walk';

const ARENA_MAGIC = 0x9a548eed;
const SMALLEST_BLOCK = 16;
const MAX_JUDGED_DEPTH = 3;

interface HeapBlock {
  /** Of the link in the block. */
  offset: number;
  size: number;
  /** The allocator's record for blocks of this size. */
  desc: AddressRange;
}

/** What surrounds a link in memory, as evidence of the structure that it is part of. */
export class LinkEvidence {
  constructor(
    private readonly frame: FrameContext,
    private readonly info: DebugInfo,
    private readonly link: LinkName,
  ) {}

  /** Certain: the link lies in a `struct thread` or in a global variable. */
  knownContainer(address: number): Container | undefined {
    const thread = this.info.struct('thread');
    if (thread && this.isThreadPage(address) && address - pageStart(address) < thread.size) {
      return containerAt(thread, address - pageStart(address), this.link);
    }
    const symbol = this.info.elf.symbols.containing(address);
    const variable =
      symbol && this.info.globalsNamed(symbol.name).find((one) => one.address === symbol.address);
    return variable && containerAt(variable.type, address - symbol.address, this.link);
  }

  isThreadPage(address: number): boolean {
    const thread = this.info.struct('thread');
    const magic = thread && offsetOf(thread, 'magic');
    return magic !== undefined && readWord(this.frame, pageStart(address) + magic) === THREAD_MAGIC;
  }

  /** The containers in structures that fit the `malloc` block around the link; none if no block. */
  heapContainers(address: number, list: number | undefined): Container[] {
    const block = ifAvailable(() => this.heapBlock(address));
    if (!block) return [];
    // A block on its own allocator's list is free, and holds nothing but the link.
    const isFree = list !== undefined && rangesContain([block.desc], list);
    const fits = (size: number): boolean =>
      isFree
        ? size === LINK.size
        : size <= block.size && (size > block.size / 2 || block.size === SMALLEST_BLOCK);
    return structuresOf(this.info).flatMap(
      ({ type }) => (fits(sizeOf(type) ?? 0) && containerAt(type, block.offset, this.link)) || [],
    );
  }

  /** How much the bytes around the link look like the container: below 0, not at all. */
  likeness(container: Container, address: number): number {
    const object = valueAt(container.type, address - container.offset);
    return ifAvailable(() => this.judge(object, 0)) ?? -Infinity;
  }

  private heapBlock(address: number): HeapBlock | undefined {
    const [arenaType, descType] = [this.info.struct('arena'), this.info.struct('desc')];
    if (!arenaType || !descType) return undefined;
    const arena = valueAt(arenaType, pageStart(address));
    if (readMemberWord(arena, 'magic', this.frame) !== ARENA_MAGIC) return undefined;
    const start = readMemberWord(arena, 'desc', this.frame);
    const size = readMemberWord(valueAt(descType, start), 'block_size', this.frame);
    if (size === 0 || size > PAGE_SIZE) return undefined;
    const offset = (address - pageStart(address) - arenaType.size) % size;
    return { offset, size, desc: { start, end: start + descType.size } };
  }

  /** A member may be unset, so one that looks wrong costs a point and rules nothing out. */
  private judge(value: Value, depth: number): number {
    const { frame } = this;
    const type = bare(value.type);
    const list = listAddress(value);
    if (list !== undefined) {
      const first = readWord(frame, list + LIST.head + LINK.next);
      return first && readWord(frame, first + LINK.prev) === list + LIST.head ? 3 : -2;
    }
    if (type.kind === 'struct') {
      if (depth >= MAX_JUDGED_DEPTH || type.name === 'list_elem') return 0;
      return namedMembers(type)
        .map((member) => this.judge(memberValue(value, member), depth + 1))
        .reduce((sum, points) => sum + points, 0);
    }
    if (type.kind === 'enum') {
      const integer = readInteger(value, frame);
      return type.enumerators.some((one) => one.value === integer) ? 0 : -1;
    }
    if (type.kind === 'base' && type.encoding === 'bool') {
      return readInteger(value, frame) > 1n ? -1 : 0;
    }
    const target = type.kind === 'pointer' ? asStruct(type.target) : undefined;
    const address = target ? Number(readInteger(value, frame)) : 0;
    if (address === 0 || address === FREED_WORD) return 0;
    if (!isKernelAddress(address) || !isMapped(address, frame)) return -2;
    if (target?.name !== 'thread') return 1;
    return address === pageStart(address) ? 2 : -2;
  }
}
