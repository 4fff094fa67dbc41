import { bare, type BaseType, type CType, type PointerType, VOID } from '../../debug-info/c-type';

/** C's own types, with their sizes on the i386. */

function base(name: string, size: number, encoding: BaseType['encoding']): BaseType {
  return { kind: 'base', name, size, encoding };
}

export const BOOL = base('_Bool', 1, 'bool');
export const CHAR = base('char', 1, 'signed-char');
export const SIGNED_CHAR = base('signed char', 1, 'signed-char');
export const UNSIGNED_CHAR = base('unsigned char', 1, 'unsigned-char');
export const SHORT = base('short', 2, 'signed');
export const UNSIGNED_SHORT = base('unsigned short', 2, 'unsigned');
export const INT = base('int', 4, 'signed');
export const UNSIGNED = base('unsigned int', 4, 'unsigned');
export const LONG = base('long', 4, 'signed');
export const UNSIGNED_LONG = base('unsigned long', 4, 'unsigned');
export const LONG_LONG = base('long long', 8, 'signed');
export const UNSIGNED_LONG_LONG = base('unsigned long long', 8, 'unsigned');
export const FLOAT = base('float', 4, 'float');
export const DOUBLE = base('double', 8, 'float');
export const LONG_DOUBLE = base('long double', 12, 'float');

export function pointerTo(target: CType): PointerType {
  return { kind: 'pointer', target };
}

export const VOID_POINTER = pointerTo(VOID);
export const CODE = { kind: 'function', returns: VOID, parameters: [], variadic: true } as const;

/** The compiler records only the typedefs that a program uses; these work in casts regardless. */
export const STANDARD_TYPEDEFS: ReadonlyMap<string, CType> = new Map(
  Object.entries({
    bool: BOOL,
    int8_t: SIGNED_CHAR,
    uint8_t: UNSIGNED_CHAR,
    int16_t: SHORT,
    uint16_t: UNSIGNED_SHORT,
    int32_t: INT,
    uint32_t: UNSIGNED,
    int64_t: LONG_LONG,
    uint64_t: UNSIGNED_LONG_LONG,
    intptr_t: INT,
    uintptr_t: UNSIGNED,
    size_t: UNSIGNED,
    ptrdiff_t: INT,
  }).map(([name, target]) => [name, { kind: 'typedef', name, target }]),
);

export function isFloat(type: CType): boolean {
  const inner = bare(type);
  return inner.kind === 'base' && inner.encoding === 'float';
}

export function isInteger(type: CType): boolean {
  const inner = bare(type);
  if (inner.kind !== 'base') return inner.kind === 'enum';
  return inner.encoding !== 'float' && inner.encoding !== 'complex';
}

export function isSigned(type: CType): boolean {
  const inner = bare(type);
  if (inner.kind === 'enum') return inner.signed;
  return inner.kind === 'base' && inner.encoding.startsWith('signed');
}

export function isByte(type: CType): boolean {
  const inner = bare(type);
  return inner.kind === 'base' && inner.encoding.endsWith('char') && inner.size === 1;
}

/** Plain `char` holds text; `uint8_t` and its kin hold numbers. */
export function isText(type: CType): boolean {
  const inner = bare(type);
  return inner.kind === 'base' && inner.name === 'char';
}

export function isScalar(type: CType): boolean {
  return isInteger(type) || isFloat(type) || bare(type).kind === 'pointer';
}
