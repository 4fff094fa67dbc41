import type { CType } from '../../debug-info/c-type';
import { typeName } from '../../debug-info/type-name';
import { hex } from '../../pintos/kernel/layout';
import { pointerTo } from './built-in-types';

/** Builds the expressions that name a value's parts. Undefined stays undefined: no name exists. */
type Path = string | undefined;

/** Puts parentheses around anything that `.`, `->` or `[]` would otherwise bind into. */
function operand(path: string): string {
  let flat = path;
  for (let shorter = ''; shorter !== flat;) {
    shorter = flat;
    flat = flat.replace(/\([^()]*\)/g, '§').replace(/\[[^[\]]*\]/g, '¶');
  }
  return /^('[^']*'::)?(§|[\w$]+)(§|¶|(\.|->|::)[\w$]+)*$/.test(flat) ? path : `(${path})`;
}

export function memberPath(parent: Path, name: string): Path {
  if (parent === undefined) return undefined;
  const pointer = parent.slice(1);
  const isDereference = parent.startsWith('*') && operand(pointer) === pointer;
  return isDereference ? `${pointer}->${name}` : `${operand(parent)}.${name}`;
}

export function elementPath(parent: Path, index: number): Path {
  return parent === undefined ? undefined : `${operand(parent)}[${index}]`;
}

export function targetPath(pointer: Path): Path {
  return pointer === undefined ? undefined : `*${operand(pointer)}`;
}

export function addressPath(type: CType, address: number | undefined): Path {
  const cast = typeName(pointerTo(type));
  if (address === undefined || cast.includes('{')) return undefined;
  return `*((${cast}) ${hex(address)})`;
}
