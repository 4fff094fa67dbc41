// A form is an instruction with its registers and constants left open. Each has one template.
import { Instruction, Operand, Repeat } from '../../cpu/instruction';
import { HANDLERS, type Operation } from '../../cpu/instructions/handlers';
import { Segment, Word } from '../../layout';
import { INT_LENGTH, Local } from '../conventions';

/** A template loads its operands into these, which no instruction with such operands implies. */
export const enum StandIn {
  Target = Local.Ebx,
  Source = Local.Ecx,
  Third = Local.Esi,
  Address = Local.Edi,
}

/** The forms that are no instruction. Those of `FORMS` follow them. */
export const enum Special {
  /** Leaves the instruction to the interpreter. */
  Decline,
  /** Ends a program that does not end in a branch. */
  End,
  /** Declines unless the TLB holds `Field.Immediate` for the page at `Field.Displacement`. */
  CheckSecondPage,
  Count,
}

const STAND_INS: readonly number[] = [StandIn.Target, StandIn.Source, StandIn.Third];
const CONDITIONS = Array.from({ length: 16 }, (_, code) => code);
const DATA_SEGMENTS = [Segment.Es, Segment.Ds, Segment.Fs, Segment.Gs];

/** A shape has a letter for each operand: `m` for memory, `r` for a register or a constant. */
const FAMILIES: [Operation[], shapes: string[], sizes?: number[], variants?: number[]][] = [
  [['mov'], ['rr', 'rm', 'mr'], [1, 2, 4]],
  [
    ['cmp', 'and', 'or', 'xor', 'add', 'sub'],
    ['rr', 'rm', 'mr'],
    [1, 4],
  ],
  [['test'], ['rr', 'mr'], [1, 2, 4]],
  [
    ['adc', 'sbb'],
    ['rr', 'rm', 'mr'],
  ],
  [['shl', 'shr', 'sar'], ['rr'], [1, 4]],
  [['shl', 'shr', 'sar', 'xchg'], ['mr']],
  [['rol', 'ror', 'xchg', 'bt', 'bsr'], ['rr']],
  [['shld', 'shrd'], ['rrr']],
  [['imul'], ['rr', 'rm', 'rrr', 'rmr']],
  [['movzx', 'movsx'], ['rr', 'rm'], [4], [1, 2]],
  [['lea'], ['rm']],
  [
    ['inc', 'dec', 'neg', 'not', 'mul', 'imulWide', 'div', 'idiv'],
    ['r', 'm'],
  ],
  [
    ['push', 'jmpIndirect', 'callIndirect'],
    ['r', 'm'],
  ],
  [['pop', 'jmp', 'call', 'int'], ['r']],
  [['jcc'], ['r'], [4], CONDITIONS],
  [['setcc'], ['r'], [1], CONDITIONS],
  [['cmov'], ['rr'], [4], CONDITIONS],
  [['nop', 'cbw', 'cwd', 'leave', 'ret', 'pusha', 'popa', 'pushf', 'popf', 'iret'], ['']],
  [['in', 'out'], ['r'], [1, 2, 4]],
  [['movToCr'], ['r'], [4], [3]],
  [['cli', 'sti', 'cld'], ['']],
  [['movs', 'stos'], [''], [1, 4]],
  [['pushSegment', 'popSegment'], [''], [4], DATA_SEGMENTS],
  [['movToSegment'], ['r'], [4], DATA_SEGMENTS],
];

function pattern(operation: Operation, shape: string, size: number, variant: number): Instruction {
  const instruction = new Instruction(operation, HANDLERS[operation]);
  const operand = (at: number): Operand =>
    shape[at] === 'r' ? STAND_INS[at] : shape[at] ? Operand.Memory : Operand.None;
  instruction.target = operand(0);
  instruction.source = operand(1);
  instruction.third = operand(2);
  instruction.base = StandIn.Address as number as Word;
  instruction.size = size;
  instruction.variant = variant;
  instruction.repeat = Repeat.WhileEqual;
  instruction.length = INT_LENGTH;
  return instruction;
}

export const FORMS: Instruction[] = [];
const NUMBERS = new Map<Operation, Map<number, number>>();

function kindOf(operand: Operand): number {
  return operand === Operand.None ? 0 : operand === Operand.Memory ? 1 : 2;
}

function keyOf({ target, source, third, size, variant }: Instruction): number {
  return (
    kindOf(target) | (kindOf(source) << 2) | (kindOf(third) << 4) | (size << 6) | (variant << 9)
  );
}

for (const [operations, shapes, sizes = [4], variants = [0]] of FAMILIES) {
  for (const operation of operations) {
    const numbers = NUMBERS.get(operation) ?? new Map<number, number>();
    NUMBERS.set(operation, numbers);
    for (const shape of shapes) {
      for (const size of sizes) {
        for (const variant of variants) {
          const form = pattern(operation, shape, size, variant);
          numbers.set(keyOf(form), Special.Count + FORMS.push(form) - 1);
        }
      }
    }
  }
}

/** For an instruction that can be translated. */
export function formOf(instruction: Instruction): number {
  return NUMBERS.get(instruction.operation)?.get(keyOf(instruction)) ?? Special.Decline;
}
