import { compare, compareAndPop, FCOMP, operate } from './binary-operations';
import type { FpuBus } from './bus';
import type { Stack } from './stack';
import { STACK_TOP_INSTRUCTIONS } from './stack-top-instructions';

const [CF, PF, ZF] = [0x01, 0x04, 0x40];
const ARITHMETIC_FLAGS = 0x8d5;
/** FCMOVB, FCMOVE, FCMOVBE and FCMOVU. */
const MOVE_CONDITIONS = [CF, ZF, CF | ZF, PF];
/** C0, C2 and C3, shifted down by this, are in the places of CF, PF and ZF. */
const CODES_TO_FLAGS = 8;

/** The instructions whose operands are all on the stack. */
export function executeOnStack(stack: Stack, bus: FpuBus, opcode: number, modrm: number): void {
  const reg = (modrm >> 3) & 7;
  const index = modrm & 7;
  if (opcode === 0xd8 || opcode === 0xdc) {
    return operate(stack, reg, stack.get(index), opcode === 0xd8 ? 0 : index);
  }
  if (opcode === 0xde && reg !== FCOMP) {
    operate(stack, reg, stack.get(index), index);
    return stack.pop();
  }
  if ((opcode === 0xda || opcode === 0xdb) && reg < MOVE_CONDITIONS.length) {
    const holds = (bus.eflags & MOVE_CONDITIONS[reg]) !== 0;
    if (holds === (opcode === 0xda)) stack.setBytes(0, stack.getBytes(index));
    return;
  }
  // The opcode and, in the last digit, the reg field. Some instructions have several encodings.
  switch ((opcode << 4) | reg) {
    case 0xd9_0: // FLD
      return stack.pushBytes(stack.getBytes(index));
    case 0xd9_1:
    case 0xdd_1:
    case 0xdf_1: // FXCH
      return exchange(stack, index);
    case 0xdd_2: // FST
      return stack.setBytes(index, stack.getBytes(0));
    case 0xd9_3:
    case 0xdd_3:
    case 0xdf_2:
    case 0xdf_3: // FSTP
      stack.setBytes(index, stack.getBytes(0));
      return stack.pop();
    case 0xdd_0: // FFREE
      return stack.free(index);
    case 0xdf_0: // FFREEP
      stack.free(index);
      return stack.pop();
    case 0xdd_4: // FUCOM
    case 0xdd_5: // FUCOMP
      return compareAndPop(stack, stack.get(index), true, reg & 1);
    case 0xda_5: // FUCOMPP
    case 0xde_3: // FCOMPP
      if (index !== 1) return bus.invalidOpcode();
      return compareAndPop(stack, stack.get(1), opcode === 0xda, 2);
    case 0xdb_5: // FUCOMI
    case 0xdb_6: // FCOMI
      return compareIntoFlags(stack, bus, index, reg === 5);
    case 0xdf_5: // FUCOMIP
    case 0xdf_6: // FCOMIP
      compareIntoFlags(stack, bus, index, reg === 5);
      return stack.pop();
  }
  const instruction = opcode === 0xd9 ? STACK_TOP_INSTRUCTIONS[modrm] : undefined;
  return instruction ? instruction(stack) : bus.invalidOpcode();
}

function exchange(stack: Stack, index: number): void {
  const [top, other] = [stack.getBytes(0), stack.getBytes(index)];
  stack.setBytes(0, other);
  stack.setBytes(index, top);
}

function compareIntoFlags(stack: Stack, bus: FpuBus, index: number, quiet: boolean): void {
  const flags = compare(stack, stack.get(index), quiet) >> CODES_TO_FLAGS;
  bus.eflags = ((bus.eflags & ~ARITHMETIC_FLAGS) | flags) >>> 0;
}
