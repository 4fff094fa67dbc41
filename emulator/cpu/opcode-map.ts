// The opcode maps of Intel SDM volume 2, appendix A, for the integer set of a Pentium Pro.
import { Segment } from '../layout';
import type { Operation } from './instructions/handlers';

/** Mostly the manual's letters for addressing methods. */
export type OperandForm =
  | 'E' // ModR/M register or memory
  | 'M' // ModR/M memory only
  | 'R' // ModR/M register, whatever the mod field says
  | 'G' // ModR/M reg field
  | 'S' // the reg field names a special register, and goes to `variant`
  | 'Z' // the register in the opcode's low bits
  | 'A' // the accumulator
  | 'CL'
  | 'DX'
  | 'O' // an absolute address
  | 'I' // an immediate of the operand size
  | 'Is' // a sign-extended byte
  | 'Ib'
  | 'Iw'
  | 'One'
  | 'Selector' // a second immediate: a word
  | 'Level'; // a second immediate: a byte

export interface Opcode {
  operation: Operation;
  operands: readonly OperandForm[];
  byteSized: boolean;
  variant: number;
}

/** A group is told apart by the reg field. A hole is an invalid opcode. */
export type OpcodeEntry = Opcode | (Opcode | undefined)[] | undefined;

function op(operation: Operation, ...operands: OperandForm[]): Opcode {
  return { operation, operands, byteSized: false, variant: 0 };
}

function byte(opcode: Opcode): Opcode {
  return { ...opcode, byteSized: true };
}

function variant(value: number, opcode: Opcode): Opcode {
  return { ...opcode, variant: value };
}

/** Two-byte opcodes, which start with 0F, follow the one-byte ones. */
export const TWO_BYTE = 0x100;
export const OPCODES: OpcodeEntry[] = new Array<OpcodeEntry>(2 * TWO_BYTE).fill(undefined);

function define(first: number, ...entries: OpcodeEntry[]): void {
  entries.forEach((entry, offset) => (OPCODES[first + offset] = entry));
}

/** The byte form and the full-size form that follows it. */
function pair(entry: Opcode | Opcode[]): OpcodeEntry[] {
  return [Array.isArray(entry) ? entry.map(byte) : byte(entry), entry];
}

function times(count: number, entry: Opcode): Opcode[] {
  return new Array<Opcode>(count).fill(entry);
}

function conditions(entry: Opcode): Opcode[] {
  return times(16, entry).map((opcode, code) => variant(code, opcode));
}

function group(operations: readonly Operation[], ...operands: OperandForm[]): Opcode[] {
  return operations.map((operation) => op(operation, ...operands));
}

function pushAndPop(segment: Segment): Opcode[] {
  return [variant(segment, op('pushSegment')), variant(segment, op('popSegment'))];
}

function farPointer(segment: Segment): Opcode {
  return variant(segment, op('loadFarPointer', 'G', 'M'));
}

function extensions(operation: Operation): Opcode[] {
  return [variant(1, op(operation, 'G', 'E')), variant(2, op(operation, 'G', 'E'))];
}

const ARITHMETIC = ['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor', 'cmp'] as const;
const SHIFTS = ['rol', 'ror', 'rcl', 'rcr', 'shl', 'shr', 'shl', 'sar'] as const;
const UNARY = ['not', 'neg', 'mul', 'imulWide', 'div', 'idiv'] as const;
const BIT_TESTS = ['bt', 'bts', 'btr', 'btc'] as const;
const INVALID = undefined;

ARITHMETIC.forEach((operation, row) => {
  const forms = [op(operation, 'E', 'G'), op(operation, 'G', 'E'), op(operation, 'A', 'I')];
  define(row * 8, ...forms.flatMap(pair));
});
define(0x06, ...pushAndPop(Segment.Es));
define(0x0e, variant(Segment.Cs, op('pushSegment')));
define(0x16, ...pushAndPop(Segment.Ss));
define(0x1e, ...pushAndPop(Segment.Ds));
define(0x27, op('daa'));
define(0x2f, op('das'));
define(0x37, op('aaa'));
define(0x3f, op('aas'));
define(0x40, ...group(['inc', 'dec', 'push', 'pop'], 'Z').flatMap((entry) => times(8, entry)));
define(0x60, op('pusha'), op('popa'), op('bound', 'G', 'M'), op('arpl', 'E', 'G'));
define(0x68, op('push', 'I'), op('imul', 'G', 'E', 'I'));
define(0x6a, op('push', 'Is'), op('imul', 'G', 'E', 'Is'));
define(0x6c, ...group(['ins', 'outs']).flatMap(pair));
define(0x70, ...conditions(op('jcc', 'Is')));
define(0x80, ...pair(group(ARITHMETIC, 'E', 'I')), ...pair(group(ARITHMETIC, 'E', 'Is')));
define(0x84, ...group(['test', 'xchg', 'mov'], 'E', 'G').flatMap(pair));
define(0x8a, ...pair(op('mov', 'G', 'E')), op('movFromSegment', 'E', 'S'), op('lea', 'G', 'M'));
define(0x8e, op('movToSegment', 'E', 'S'), [op('pop', 'E')]);
define(0x90, op('nop'), ...times(7, op('xchg', 'Z', 'A')), op('cbw'), op('cwd'));
define(0x9a, op('callFar', 'I', 'Selector'), ...group(['wait', 'pushf', 'popf', 'sahf', 'lahf']));
define(0xa0, ...pair(op('mov', 'A', 'O')), ...pair(op('mov', 'O', 'A')));
define(0xa4, ...group(['movs', 'cmps']).flatMap(pair), ...pair(op('test', 'A', 'I')));
define(0xaa, ...group(['stos', 'lods', 'scas']).flatMap(pair));
define(0xb0, ...times(8, byte(op('mov', 'Z', 'I'))), ...times(8, op('mov', 'Z', 'I')));
define(0xc0, ...pair(group(SHIFTS, 'E', 'Ib')), op('ret', 'Iw'), op('ret'));
define(0xc4, farPointer(Segment.Es), farPointer(Segment.Ds), ...pair([op('mov', 'E', 'I')]));
define(0xc8, op('enter', 'Iw', 'Level'), op('leave'), op('retFar', 'Iw'), op('retFar'));
define(0xcc, op('int3'), op('int', 'Ib'), op('into'), op('iret'));
define(0xd0, ...pair(group(SHIFTS, 'E', 'One')), ...pair(group(SHIFTS, 'E', 'CL')));
define(0xd4, op('aam', 'Ib'), op('aad', 'Ib'), op('salc'), op('xlat'));
define(0xd8, ...times(8, op('x87', 'E')));
define(0xe0, ...group(['loopne', 'loope', 'loop', 'jcxz'], 'Is'));
define(0xe4, ...group(['in', 'out'], 'Ib').flatMap(pair));
define(0xe8, op('call', 'I'), op('jmp', 'I'), op('jmpFar', 'I', 'Selector'), op('jmp', 'Is'));
define(0xec, ...group(['in', 'out'], 'DX').flatMap(pair));
define(0xf1, op('int1'));
define(0xf4, op('hlt'), op('cmc'));
define(0xf6, ...pair([...times(2, op('test', 'E', 'I')), ...group(UNARY, 'E')]));
define(0xf8, ...group(['clc', 'stc', 'cli', 'sti', 'cld', 'std']));
define(0xfe, group(['inc', 'dec'], 'E').map(byte), [
  ...group(['inc', 'dec', 'callIndirect'], 'E'),
  op('callFar', 'M'),
  op('jmpIndirect', 'E'),
  op('jmpFar', 'M'),
  op('push', 'E'),
]);

define(TWO_BYTE, group(['sldt', 'str', 'lldt', 'ltr', 'verr', 'verw'], 'E'), [
  ...group(['sgdt', 'sidt', 'lgdt', 'lidt'], 'M'),
  op('smsw', 'E'),
  INVALID,
  op('lmsw', 'E'),
  op('privilegedNop', 'M'), // INVLPG: the TLB is never stale.
]);
define(TWO_BYTE + 0x02, ...group(['lar', 'lsl'], 'G', 'E'));
define(TWO_BYTE + 0x06, op('clts'), INVALID, ...times(2, op('privilegedNop')));
// Vector instructions, whose meaning depends on CR0.EM, and what else came after the Pentium Pro.
for (const [first, last] of [
  [0x10, 0x17],
  [0x28, 0x2f],
  [0x50, 0x7f],
  [0xc2, 0xc6],
  [0xd0, 0xfe],
]) {
  define(TWO_BYTE + first, ...times(last - first + 1, op('vector')));
}
for (const code of [0x33, 0x34, 0x35, 0x38, 0x3a, 0xae, 0xb8, 0xc3]) {
  define(TWO_BYTE + code, op('unsupported'));
}
define(TWO_BYTE + 0x18, ...times(8, op('nop', 'E')));
define(TWO_BYTE + 0x20, ...group(['movFromCr', 'movFromDr', 'movToCr', 'movToDr'], 'R', 'S'));
define(TWO_BYTE + 0x30, op('modelSpecific'), op('rdtsc'), op('modelSpecific'));
define(TWO_BYTE + 0x40, ...conditions(op('cmov', 'G', 'E')));
define(TWO_BYTE + 0x80, ...conditions(op('jcc', 'I')), ...conditions(byte(op('setcc', 'E'))));
define(TWO_BYTE + 0xa0, ...pushAndPop(Segment.Fs), op('cpuid'), op('bt', 'E', 'G'));
define(TWO_BYTE + 0xa4, op('shld', 'E', 'G', 'Ib'), op('shld', 'E', 'G', 'CL'));
define(TWO_BYTE + 0xa8, ...pushAndPop(Segment.Gs), INVALID, op('bts', 'E', 'G'));
define(TWO_BYTE + 0xac, op('shrd', 'E', 'G', 'Ib'), op('shrd', 'E', 'G', 'CL'));
define(TWO_BYTE + 0xaf, op('imul', 'G', 'E'), ...pair(op('cmpxchg', 'E', 'G')));
define(TWO_BYTE + 0xb2, farPointer(Segment.Ss), op('btr', 'E', 'G'));
define(TWO_BYTE + 0xb4, farPointer(Segment.Fs), farPointer(Segment.Gs), ...extensions('movzx'));
define(TWO_BYTE + 0xba, [INVALID, INVALID, INVALID, INVALID, ...group(BIT_TESTS, 'E', 'Ib')]);
define(TWO_BYTE + 0xbb, op('btc', 'E', 'G'), ...group(['bsf', 'bsr'], 'G', 'E'));
define(TWO_BYTE + 0xbe, ...extensions('movsx'), ...pair(op('xadd', 'E', 'G')));
define(TWO_BYTE + 0xc7, [INVALID, op('cmpxchg8b', 'M')], ...times(8, op('bswap', 'Z')));
