import { add, divide, multiply, order, subtract, type BinaryOperation } from './arithmetic';
import type { Float } from './float';
import type { Stack } from './stack';
import { C0, C2, C3, CONDITION_CODES, INVALID } from './words';

const FCOM = 2;
export const FCOMP = 3;

/** By the reg field of the ModR/M byte. The first operand is always ST(0). */
const OPERATIONS: Record<number, BinaryOperation> = {
  0: add,
  1: multiply,
  4: subtract,
  5: (rounder, a, b) => subtract(rounder, b, a),
  6: divide,
  7: (rounder, a, b) => divide(rounder, b, a),
};

/** Compares ST(0) with `other`. A quiet comparison lets a quiet NaN pass without an exception. */
export function compare(stack: Stack, other: Float, quiet: boolean): number {
  const value = stack.get(0);
  if (stack.rounder.screen(value, other)) {
    if (!quiet) stack.rounder.raised |= INVALID;
    return C3 | C2 | C0;
  }
  const ordering = order(value, other);
  return ordering === 0 ? C3 : ordering < 0 ? C0 : 0;
}

export function compareAndPop(stack: Stack, other: Float, quiet: boolean, pops: number): void {
  stack.setConditions(CONDITION_CODES, compare(stack, other, quiet));
  for (let popped = 0; popped < pops; popped++) stack.pop();
}

/** The eight operations that opcodes D8, DA, DC and DE share. */
export function operate(stack: Stack, operation: number, other: Float, destination: number): void {
  if (operation === FCOM || operation === FCOMP) {
    compareAndPop(stack, other, false, operation === FCOMP ? 1 : 0);
  } else {
    stack.set(destination, OPERATIONS[operation](stack.rounder, stack.get(0), other));
  }
}
