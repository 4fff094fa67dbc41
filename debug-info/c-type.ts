import type { Activation } from './activation';

export const POINTER_SIZE = 4;
/** Only damaged debug information nests unnamed members deeper. */
const MAX_UNNAMED_DEPTH = 4;

export interface VoidType {
  readonly kind: 'void';
}

export interface BaseType {
  readonly kind: 'base';
  readonly name: string;
  readonly size: number;
  readonly encoding:
    'signed' | 'unsigned' | 'signed-char' | 'unsigned-char' | 'bool' | 'float' | 'complex';
}

export interface PointerType {
  readonly kind: 'pointer';
  readonly target: CType;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: CType;
  /** Absent for `[]` and for a variable-length array. */
  readonly count?: number;
  /** The length that a variable-length array has in one call of its function. */
  readonly countIn?: (activation: Activation) => number | undefined;
}

export interface Member {
  readonly name?: string;
  readonly type: CType;
  readonly offset: number;
  /** For a bit field: its lowest bit, counted from the start of the structure. */
  readonly bitOffset?: number;
  readonly bitSize?: number;
}

export interface StructType {
  readonly kind: 'struct' | 'union';
  readonly name?: string;
  readonly size: number;
  /** False if the whole program only declares it. */
  readonly complete: boolean;
  readonly members: readonly Member[];
}

export interface Enumerator {
  readonly name: string;
  readonly value: bigint;
}

export interface EnumType {
  readonly kind: 'enum';
  readonly name?: string;
  readonly size: number;
  readonly signed: boolean;
  readonly enumerators: readonly Enumerator[];
}

export interface TypedefType {
  readonly kind: 'typedef';
  readonly name: string;
  readonly target: CType;
}

export interface QualifiedType {
  readonly kind: 'qualified';
  readonly qualifier: 'const' | 'volatile' | 'restrict' | '_Atomic';
  readonly target: CType;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly returns: CType;
  readonly parameters: readonly CType[];
  readonly variadic: boolean;
}

export type BareType =
  VoidType | BaseType | PointerType | ArrayType | StructType | EnumType | FunctionType;
export type CType = BareType | TypedefType | QualifiedType;

export const VOID: VoidType = { kind: 'void' };

/** The type behind all typedefs and qualifiers. */
export function bare(type: CType): BareType {
  while (type.kind === 'typedef' || type.kind === 'qualified') type = type.target;
  return type;
}

export function asStruct(type: CType): StructType | undefined {
  const inner = bare(type);
  return inner.kind === 'struct' || inner.kind === 'union' ? inner : undefined;
}

export function sizeOf(type: CType): number | undefined {
  const inner = bare(type);
  switch (inner.kind) {
    case 'void':
    case 'function':
      return undefined;
    case 'pointer':
      return POINTER_SIZE;
    case 'array': {
      const elementSize = sizeOf(inner.element);
      if (elementSize === undefined || inner.count === undefined) return undefined;
      return elementSize * inner.count;
    }
    case 'struct':
    case 'union':
      return inner.complete ? inner.size : undefined;
    default:
      return inner.size;
  }
}

/** The members that C can name: those of unnamed structures and unions count as the outer one's. */
export function namedMembers(type: CType, depth = 0): Member[] {
  return (asStruct(type)?.members ?? []).flatMap((member) => {
    if (member.name !== undefined) return [member];
    if (depth >= MAX_UNNAMED_DEPTH) return [];
    return namedMembers(member.type, depth + 1).map((inner) => shifted(inner, member.offset));
  });
}

/** Finds `name` or `outer.inner`. Offsets count from the start of `type`. */
export function findMember(type: CType, path: string): Member | undefined {
  let found: Member = { type, offset: 0 };
  for (const name of path.split('.')) {
    const isWanted = (member: Member): boolean => member.name === name;
    const member =
      asStruct(found.type)?.members.find(isWanted) ?? namedMembers(found.type).find(isWanted);
    if (!member) return undefined;
    found = shifted(member, found.offset);
  }
  return found;
}

export function offsetOf(type: CType, path: string): number | undefined {
  return findMember(type, path)?.offset;
}

function shifted(member: Member, bytes: number): Member {
  if (bytes === 0) return member;
  const bitOffset = member.bitOffset === undefined ? undefined : member.bitOffset + bytes * 8;
  return { ...member, offset: member.offset + bytes, bitOffset };
}
