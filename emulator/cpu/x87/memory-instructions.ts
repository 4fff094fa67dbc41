import { operate } from './binary-operations';
import type { FpuBus } from './bus';
import type { Float } from './float';
import { decode, DOUBLE, encode, EXTENDED, isDenormal, SINGLE, type Format } from './formats';
import { BCD_BYTES, decodeBcd, decodeInteger, encodeBcd, encodeInteger } from './integers';
import type { Stack } from './stack';
import { DENORMAL, INVALID, ZERO_DIVIDE } from './words';

/** A floating-point format, an integer's length in bytes, or packed decimal. */
type Operand = Format | 2 | 4 | 8 | 'bcd';
type Transfer = [action: 'load' | 'store' | 'store and pop', operand: Operand];

const ARITHMETIC_OPERANDS: Record<number, Operand | undefined> = {
  0xd8: SINGLE,
  0xda: 4,
  0xdc: DOUBLE,
  0xde: 2,
};

/** By the opcode and, in the last digit, the reg field. */
const TRANSFERS: Record<number, Transfer | undefined> = {
  0xd9_0: ['load', SINGLE],
  0xd9_2: ['store', SINGLE],
  0xd9_3: ['store and pop', SINGLE],
  0xdb_0: ['load', 4],
  0xdb_2: ['store', 4],
  0xdb_3: ['store and pop', 4],
  0xdb_5: ['load', EXTENDED],
  0xdb_7: ['store and pop', EXTENDED],
  0xdd_0: ['load', DOUBLE],
  0xdd_2: ['store', DOUBLE],
  0xdd_3: ['store and pop', DOUBLE],
  0xdf_0: ['load', 2],
  0xdf_2: ['store', 2],
  0xdf_3: ['store and pop', 2],
  0xdf_4: ['load', 'bcd'],
  0xdf_5: ['load', 8],
  0xdf_6: ['store and pop', 'bcd'],
  0xdf_7: ['store and pop', 8],
};

/** The instructions that compute with, load or store a number in memory. */
export function executeWithMemory(
  stack: Stack,
  bus: FpuBus,
  opcode: number,
  reg: number,
  address: number,
): void {
  const { rounder } = stack;
  const source = ARITHMETIC_OPERANDS[opcode];
  const transfer = TRANSFERS[(opcode << 4) | reg];
  if (source) {
    const value = load(bus, address, source);
    const denormal = isDenormalIn(value, source) && stack.get(0).kind !== 'nan';
    operate(stack, reg, value, 0);
    if (denormal && !(rounder.raised & (INVALID | ZERO_DIVIDE))) rounder.raised |= DENORMAL;
    return;
  }
  if (!transfer) return bus.invalidOpcode();
  const [action, operand] = transfer;
  if (action !== 'load') {
    bus.write(address, bytesToStore(stack, operand));
    if (action === 'store and pop') stack.pop();
  } else if (operand === EXTENDED) {
    stack.pushBytes(bus.read(address, EXTENDED.bytes));
  } else {
    const value = load(bus, address, operand);
    if (isDenormalIn(value, operand)) rounder.raised |= DENORMAL;
    stack.push(rounder.screen(value) ?? value);
  }
}

function isDenormalIn(value: Float, operand: Operand): boolean {
  return typeof operand === 'object' && isDenormal(value, operand);
}

function load(bus: FpuBus, address: number, operand: Operand): Float {
  if (operand === 'bcd') return decodeBcd(bus.read(address, BCD_BYTES));
  if (typeof operand === 'number') return decodeInteger(bus.read(address, operand));
  return decode(bus.read(address, operand.bytes), operand);
}

function bytesToStore(stack: Stack, operand: Operand): Uint8Array {
  const { rounder } = stack;
  if (operand === EXTENDED) return stack.getBytes(0);
  const value = stack.get(0);
  if (operand === 'bcd') return encodeBcd(rounder, value);
  if (typeof operand === 'number') return encodeInteger(rounder, value, operand);
  const quieted = value.kind === 'nan' ? rounder.screen(value) : undefined;
  return encode(quieted ?? rounder.round(value, operand), operand);
}
