import { DWARF_REGISTERS } from '../../debug-info/activation';
import type { CType } from '../../debug-info/c-type';
import {
  CODE,
  INT,
  pointerTo,
  UNSIGNED,
  UNSIGNED_CHAR,
  UNSIGNED_SHORT,
  VOID_POINTER,
} from './built-in-types';
import type { FrameContext } from './frame-context';
import { integerValue, type Value } from './value';

/** In the order of the Registers scope. */
export const REGISTER_NAMES = [
  ...['eax', 'ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp', 'esp', 'eip', 'eflags'],
  ...['cs', 'ss', 'ds', 'es', 'fs', 'gs', 'cr0', 'cr2', 'cr3', 'cr4'],
];

const TYPES = new Map<string, CType>([
  ['eip', pointerTo(CODE)],
  ['esp', VOID_POINTER],
  ['ebp', VOID_POINTER],
  ['cr2', VOID_POINTER],
  ...['eax', 'ebx', 'ecx', 'edx', 'esi', 'edi'].map((name) => [name, INT] as const),
]);

/** GDB's other names: `$pc`, `$sp`, `$fp`, and the parts of a register. */
const ALIASES = new Map<string, { of: string; type?: CType; offset?: number }>([
  ['pc', { of: 'eip' }],
  ['sp', { of: 'esp' }],
  ['fp', { of: 'ebp' }],
  ...['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp'].map(
    (name) => [name, { of: `e${name}`, type: UNSIGNED_SHORT }] as const,
  ),
  ...['a', 'b', 'c', 'd'].flatMap((letter) =>
    ['l', 'h'].map(
      (half, offset) =>
        [letter + half, { of: `e${letter}x`, type: UNSIGNED_CHAR, offset }] as const,
    ),
  ),
]);

const FLAG_BITS = { CF: 0, PF: 2, AF: 4, ZF: 6, SF: 7, TF: 8, IF: 9, DF: 10, OF: 11 };

/** Undefined if there is no register of that name. */
export function registerValue(wanted: string, frame: FrameContext): Value | undefined {
  const alias = ALIASES.get(wanted);
  const name = alias?.of ?? wanted;
  if (!REGISTER_NAMES.includes(name)) return undefined;
  const type = alias?.type ?? TYPES.get(name) ?? UNSIGNED;
  const content = frame.register(name);
  if (content === undefined) {
    return {
      type,
      location: { kind: 'unavailable', reason: 'not saved in this frame' },
      offset: 0,
    };
  }
  const register = (DWARF_REGISTERS as readonly string[]).indexOf(name);
  if (register < 0) return integerValue(type, content);
  return { type, location: { kind: 'register', register }, offset: alias?.offset ?? 0 };
}

export function flagNames(eflags: number): string[] {
  return Object.entries(FLAG_BITS).flatMap(([name, bit]) => (eflags & (1 << bit) ? name : []));
}
