import type { Handler } from '../instruction';
import { ARITHMETIC } from './arithmetic';
import { BITS } from './bits';
import { BRANCHES } from './branches';
import { DECIMAL } from './decimal';
import { FAR_BRANCHES } from './far-branches';
import { FLAG_CONTROL } from './flag-control';
import { MOVES } from './moves';
import { MULTIPLY } from './multiply';
import { PORTS } from './ports';
import { SEGMENTATION } from './segmentation';
import { SHIFTS } from './shifts';
import { STACK } from './stack';
import { STRINGS } from './strings';
import { SYSTEM } from './system';

const GROUPS = {
  ...ARITHMETIC,
  ...BITS,
  ...BRANCHES,
  ...DECIMAL,
  ...FAR_BRANCHES,
  ...FLAG_CONTROL,
  ...MOVES,
  ...MULTIPLY,
  ...PORTS,
  ...SEGMENTATION,
  ...SHIFTS,
  ...STACK,
  ...STRINGS,
  ...SYSTEM,
};

export type Operation = keyof typeof GROUPS;

export const HANDLERS: Record<Operation, Handler> = GROUPS;

/** After these, the next instruction may lie elsewhere or mean something else. */
export const ENDS_BLOCK: ReadonlySet<string> = new Set([
  ...Object.keys({ ...BRANCHES, ...FAR_BRANCHES, ...STRINGS, ...PORTS }),
  ...(['hlt', 'movToCr', 'lmsw', 'invalid', 'vector', 'unsupported'] satisfies Operation[]),
]);
