import type { Machine } from '../../emulator/machine';

export type InstructionKind = 'call' | 'ret' | 'iret' | 'other';

const PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65, 0x66, 0x67, 0xf2, 0xf3];
const CALL_RELATIVE = 0xe8;
const CALL_RELATIVE_LENGTH = 5;
const GROUP_5 = 0xff;
const GROUP_5_CALL = 2;

/** How the instruction at `address` changes the depth of the stack of calls. */
export function instructionKind(machine: Machine, address: number): InstructionKind {
  const bytes = machine.memory.read(address, 8);
  const start = bytes.findIndex((byte) => !PREFIXES.includes(byte));
  const [opcode, ...rest] = bytes.subarray(Math.max(start, 0));
  if (opcode === 0xc2 || opcode === 0xc3) return 'ret';
  if (opcode === 0xcf) return 'iret';
  if (opcode === GROUP_5 && ((rest[0] >> 3) & 7) === GROUP_5_CALL) return 'call';
  // Position-independent code calls the next instruction to learn its own address.
  const isCall = opcode === CALL_RELATIVE && rest.slice(0, 4).some((byte) => byte !== 0);
  return isCall ? 'call' : 'other';
}

/** Whether the call that returns to `address` named its callee, and used no pointer. */
export function followsDirectCall(machine: Machine, address: number): boolean {
  return machine.memory.read(address - CALL_RELATIVE_LENGTH, 1)[0] === CALL_RELATIVE;
}
