import { decodeInstruction, flowOf, type Instruction } from '../../debug-info/unwind/instruction';
import type { Machine } from '../../emulator/machine';
import { IRET } from '../../pintos/kernel/assembly-walk';

export type InstructionKind = 'call' | 'ret' | 'iret' | 'other';

const DIRECT_CALL_LENGTH = 5;

function decode(machine: Machine, address: number): Instruction | undefined {
  return decodeInstruction((at, length) => machine.memory.read(at, length), address);
}

/** How the instruction at `address` changes the depth of the stack of calls. */
export function instructionKind(machine: Machine, address: number): InstructionKind {
  const instruction = decode(machine, address);
  if (!instruction) return 'other';
  if (instruction.opcode === IRET) return 'iret';
  const flow = flowOf(instruction);
  if (flow.kind === 'return') return 'ret';
  // Position-independent code calls the next instruction to learn its own address.
  return flow.kind === 'call' && flow.target !== instruction.end ? 'call' : 'other';
}

/** Whether the call that returns to `address` named its callee, and used no pointer. */
export function followsDirectCall(machine: Machine, address: number): boolean {
  const instruction = decode(machine, address - DIRECT_CALL_LENGTH);
  const flow = instruction && flowOf(instruction);
  return flow?.kind === 'call' && flow.target !== undefined;
}
