import {
  extract,
  remainder,
  roundToInteger,
  scale,
  squareRoot,
  type BinaryOperation,
} from './arithmetic';
import { compareAndPop } from './binary-operations';
import { ONE, zero, type Float } from './float';
import { decode, EXTENDED, isDenormal, UNSUPPORTED } from './formats';
import { Rounder } from './rounder';
import type { Stack } from './stack';
import * as transcendental from './transcendental';
import { C0, C1, C2, C3, CONDITION_CODES } from './words';

type Instruction = (stack: Stack) => void;

const SIGN_BYTE = 9;
const SIGN = 0x80;
const CLASS_CODES = { nan: C0, finite: C2, infinity: C2 | C0, zero: C3 };

function changeSign(change: (signByte: number) => number): Instruction {
  return (stack) => {
    const bytes = stack.getBytes(0);
    bytes[SIGN_BYTE] = change(bytes[SIGN_BYTE]);
    stack.setBytes(0, bytes);
  };
}

function examine(stack: Stack): void {
  const bytes = stack.getBytes(0);
  const value = decode(bytes, EXTENDED);
  let codes = value === UNSUPPORTED ? 0 : CLASS_CODES[value.kind];
  if (isDenormal(value, EXTENDED)) codes = C3 | C2;
  if (stack.isEmpty(0)) codes = C3 | C0;
  stack.setConditions(CONDITION_CODES, codes | (bytes[SIGN_BYTE] & SIGN ? C1 : 0));
}

/** Constants are rounded, but raise nothing. */
function pushConstant(value: Float): Instruction {
  return (stack) => stack.push(new Rounder(stack.state.control).round(value, EXTENDED));
}

function unary(operation: (rounder: Rounder, value: Float) => Float): Instruction {
  return (stack) => stack.set(0, operation(stack.rounder, stack.get(0)));
}

function intoSecondAndPop(operation: BinaryOperation): Instruction {
  return (stack) => {
    stack.set(1, operation(stack.rounder, stack.get(1), stack.get(0)));
    stack.pop();
  };
}

function partialRemainder(toNearest: boolean): Instruction {
  return (stack) => {
    const result = remainder(stack.rounder, stack.get(0), stack.get(1), toNearest);
    const bits = result.lowQuotientBits;
    stack.set(0, result.value);
    stack.setConditions(
      CONDITION_CODES,
      (bits & 4 ? C0 : 0) | (bits & 2 ? C3 : 0) | (bits & 1 ? C1 : 0),
    );
  };
}

/** Replaces an angle with one function of it, and pushes a second result if there is one. */
function ofAngle(first: 'sin' | 'cos' | 'tan', second?: 'cos' | 'one'): Instruction {
  return (stack) => {
    const angle = stack.get(0);
    const inRange = transcendental.angleInRange(angle);
    stack.setConditions(C2, inRange ? 0 : C2);
    if (!inRange) return;
    const result = transcendental.trigonometric(stack.rounder, first, angle);
    if (!second) stack.set(0, result);
    else if (second === 'one') stack.replaceAndPush(result, result.kind === 'nan' ? result : ONE);
    else stack.replaceAndPush(result, transcendental.trigonometric(stack.rounder, second, angle));
  };
}

/** Opcode D9 with no operand, by its second byte. */
export const STACK_TOP_INSTRUCTIONS: Record<number, Instruction | undefined> = {
  0xd0: () => {}, // FNOP
  0xe0: changeSign((byte) => byte ^ SIGN), // FCHS
  0xe1: changeSign((byte) => byte & ~SIGN), // FABS
  0xe4: (stack) => compareAndPop(stack, zero(false), false, 0), // FTST
  0xe5: examine, // FXAM
  0xe8: pushConstant(ONE),
  0xe9: pushConstant(transcendental.LOG2_10),
  0xea: pushConstant(transcendental.LOG2_E),
  0xeb: pushConstant(transcendental.PI),
  0xec: pushConstant(transcendental.LOG10_2),
  0xed: pushConstant(transcendental.LN_2),
  0xee: pushConstant(zero(false)),
  0xf0: unary(transcendental.powerOfTwoMinusOne), // F2XM1
  0xf1: intoSecondAndPop(transcendental.timesLog2), // FYL2X
  0xf2: ofAngle('tan', 'one'), // FPTAN
  0xf3: intoSecondAndPop(transcendental.arctangent), // FPATAN
  0xf4: (stack) => stack.replaceAndPush(...extract(stack.rounder, stack.get(0))), // FXTRACT
  0xf5: partialRemainder(true), // FPREM1
  0xf6: (stack) => stack.rotate(-1), // FDECSTP
  0xf7: (stack) => stack.rotate(1), // FINCSTP
  0xf8: partialRemainder(false), // FPREM
  0xf9: intoSecondAndPop(transcendental.timesLog2OfOnePlus), // FYL2XP1
  0xfa: unary(squareRoot), // FSQRT
  0xfb: ofAngle('sin', 'cos'), // FSINCOS
  0xfc: unary(roundToInteger), // FRNDINT
  0xfd: (stack) => stack.set(0, scale(stack.rounder, stack.get(0), stack.get(1))), // FSCALE
  0xfe: ofAngle('sin'), // FSIN
  0xff: ofAngle('cos'), // FCOS
};
