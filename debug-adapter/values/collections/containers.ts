import { asStruct, bare, type CType, sizeOf, type StructType } from '../../../debug-info/c-type';
import { cached } from '../../../debug-info/collections';
import type { DebugInfo } from '../../../debug-info/debug-info';
import { DW_AT, DW_TAG } from '../../../debug-info/dwarf/constants';
import { typeDefinedBy } from '../../../debug-info/dwarf/types';

const MAX_NESTING = 4;

export type LinkName = 'list_elem' | 'hash_elem';

export function isLink(type: CType): boolean {
  const name = asStruct(type)?.name;
  return name === 'list_elem' || name === 'hash_elem';
}

/** One way to see a link as part of a structure: the arguments of `list_entry`. */
export interface Container {
  /** The structure, or the typedef that gives an unnamed one a name. */
  readonly type: CType;
  readonly member: string;
  readonly offset: number;
}

export interface DeclaredContainer extends Container {
  readonly file: string | undefined;
}

interface Structure {
  readonly type: CType;
  readonly file: string | undefined;
}

const structureLists = new WeakMap<DebugInfo, Structure[]>();

/** Every structure that the program names, once each although many files include its header. */
export function structuresOf(info: DebugInfo): Structure[] {
  return cached(structureLists, info, () => {
    const found = new Map<string, Structure>();
    for (const unit of info.dwarf.units) {
      for (const entry of unit.entriesTagged(DW_TAG.structure_type, DW_TAG.typedef)) {
        const definition = entry.tag === DW_TAG.typedef ? entry.reference(DW_AT.type) : entry;
        if (definition?.tag !== DW_TAG.structure_type || !definition.has(DW_AT.byte_size)) continue;
        if (!entry.name || (definition !== entry && definition.name)) continue;
        const key = `${entry.name} ${definition.number(DW_AT.byte_size)} ${entry.declarationLine}`;
        cached(found, key, () => ({ type: typeDefinedBy(entry), file: entry.declarationFile }));
      }
    }
    return [...found.values()];
  });
}

/** Every structure and member that could be in a list, or in a hash table. */
export function containersOf(info: DebugInfo, link: LinkName): DeclaredContainer[] {
  return structuresOf(info).flatMap(({ type, file }) => {
    const struct = asStruct(type);
    if (!struct || isPlumbing(struct)) return [];
    return struct.members
      .filter((member) => member.name && asStruct(member.type)?.name === link)
      .map(({ name = '', offset }) => ({ type, member: name, offset, file }));
  });
}

/** The innermost structure whose link lies exactly `offset` bytes into an object of `type`. */
export function containerAt(
  type: CType,
  offset: number,
  link: LinkName,
  depth = 0,
): Container | undefined {
  const inner = bare(type);
  if (depth > MAX_NESTING) return undefined;
  if (inner.kind === 'array') {
    const size = sizeOf(inner.element);
    return size ? containerAt(inner.element, offset % size, link, depth + 1) : undefined;
  }
  const struct = asStruct(inner);
  if (!struct || isPlumbing(struct)) return undefined;
  for (const member of struct.members) {
    const within = offset - member.offset;
    if (within < 0 || within >= (sizeOf(member.type) ?? 0)) continue;
    if (within === 0 && member.name && asStruct(member.type)?.name === link) {
      return { type, member: member.name, offset };
    }
    const nested = containerAt(member.type, within, link, depth + 1);
    if (nested) return nested;
  }
  return undefined;
}

export function containerName({ type }: Container): string {
  return asStruct(type)?.name ?? (type.kind === 'typedef' ? type.name : '');
}

export function sameContainer(a: Container, b: Container): boolean {
  return (
    a.member === b.member &&
    a.offset === b.offset &&
    containerName(a) === containerName(b) &&
    sizeOf(a.type) === sizeOf(b.type)
  );
}

/** These hold links without being anybody's element. */
function isPlumbing({ name }: StructType): boolean {
  return name === 'list' || name === 'hash_elem';
}
