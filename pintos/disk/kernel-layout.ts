import { findMember, sizeOf, type StructType } from '../../debug-info/c-type';
import type { DebugInfo } from '../../debug-info/debug-info';
import { NAME_MAX } from './names';
import { ENTRY, ENTRY_SIZE, INODE } from './stock-format';

/** What a kernel's debug information says of its on-disk records. */
export interface KernelLayout {
  /** Undefined if the debug information does not tell. */
  stock: boolean | undefined;
  magicOffset?: number;
  longestName: number;
}

export const UNKNOWN_LAYOUT: KernelLayout = { stock: undefined, longestName: NAME_MAX };

export function kernelLayoutOf(info: DebugInfo): KernelLayout {
  const inode = info.struct('inode_disk');
  const entry = info.struct('dir_entry');
  if (!inode || !entry) return UNKNOWN_LAYOUT;
  const name = findMember(entry, 'name');
  const inodeOffsets = { start: INODE.start, length: INODE.length, magic: INODE.magic };
  const entryOffsets = { inode_sector: ENTRY.inodeSector, name: ENTRY.name, in_use: ENTRY.inUse };
  return {
    stock:
      hasOnly(inode, inodeOffsets) && hasOnly(entry, entryOffsets) && entry.size === ENTRY_SIZE,
    magicOffset: findMember(inode, 'magic')?.offset,
    longestName: ((name && sizeOf(name.type)) ?? NAME_MAX + 1) - 1,
  };
}

function hasOnly({ members }: StructType, offsets: Record<string, number>): boolean {
  const used = members.filter(({ name }) => name !== 'unused');
  return (
    used.length === Object.keys(offsets).length &&
    used.every(({ name, offset }) => name !== undefined && offsets[name] === offset)
  );
}
