import { type Instruction, Operand, Repeat } from '../../cpu/instruction';
import type { Operation } from '../../cpu/instructions/handlers';
import { Segment } from '../../layout';
import { INT_LENGTH } from '../conventions';
import type { Emit } from '../emitter';
import { ARITHMETIC } from './arithmetic';
import { BITS } from './bits';
import { MOVES } from './moves';
import { MULTIPLY } from './multiply';
import { SHIFTS, WIDE_SHIFTS } from './shifts';
import { pop, STACK } from './stack';
import { STRINGS } from './strings';
import { ANY_RING, movToCr3, RING_ZERO, SEGMENT_LOADS } from './system';

type Applies = (instruction: Instruction, cpl: number) => boolean;

/** The dispatcher delivers it. */
const int: Emit = () => {};
const DATA_SEGMENTS = [Segment.Es, Segment.Ds, Segment.Fs, Segment.Gs];

/** What is translated, and when. The interpreter does the rest. */
const GROUPS: [Partial<Record<Operation, Emit>>, Applies][] = [
  [{ ...ARITHMETIC, ...MOVES, ...SHIFTS }, () => true],
  [{ ...MULTIPLY, ...WIDE_SHIFTS, ...STACK, ...ANY_RING }, ({ size }) => size === 4],
  [{ ...BITS, pop }, ({ size, target }) => size === 4 && target !== Operand.Memory],
  [STRINGS, ({ repeat }) => repeat !== Repeat.None],
  [RING_ZERO, ({ size }, cpl) => size === 4 && cpl === 0],
  [
    SEGMENT_LOADS,
    ({ size, variant }, cpl) => size === 4 && cpl === 0 && DATA_SEGMENTS.includes(variant),
  ],
  [{ movToCr: movToCr3 }, ({ size, variant }, cpl) => size === 4 && variant === 3 && cpl === 0],
  [{ int }, ({ length }) => length === INT_LENGTH],
];

const EMITTERS = new Map(
  GROUPS.flatMap(([group, applies]) =>
    Object.entries(group).map(([operation, emit]) => [operation, { emit, applies }] as const),
  ),
);

export function emitterFor(instruction: Instruction, cpl: number): Emit | undefined {
  const { operation, addressSize, segment } = instruction;
  const isFlat = addressSize === 4 && segment !== Segment.Cs && segment < Segment.Fs;
  const found = EMITTERS.get(operation);
  return (isFlat || operation === 'nop') && found?.applies(instruction, cpl)
    ? found.emit
    : undefined;
}
