import type { DebugInfo } from '../../debug-info/debug-info';
import { walkAssembly, type WalkEnd, type WalkMemory } from './assembly-walk';
import type { InterruptFrameMember, InterruptFrames } from './interrupt-frames';
import { isKernelAddress, Register, USER_RING } from './layout';

/** A frame's registers, and for those that a callee saved, where. */
export interface FrameRegisters {
  registers: (number | undefined)[];
  savedAt: (number | undefined)[];
}

export interface Caller extends FrameRegisters {
  /** The canonical frame address of the frame that was left. */
  cfa: number;
  /** Set if the way to the caller is an `iret`. */
  interrupt?: { vector: number; address: number | undefined; fromUser: boolean };
}

/** Leaves one frame: by its unwind table, by playing its assembly, or else by the frame pointer. */
export function unwindFrame(
  frame: FrameRegisters,
  lookupPc: number,
  module: DebugInfo | undefined,
  memory: WalkMemory,
  interruptFrames: InterruptFrames,
): Caller | undefined {
  const unwound = module?.unwind(lookupPc, {
    register: (index) => frame.registers[index],
    readMemory: (address, length) => memory.read(address, length),
  });
  if (unwound) {
    const registers = [...unwound.registers];
    registers[Register.eip] = unwound.returnAddress;
    return { cfa: unwound.cfa, registers, savedAt: keepSlots(frame, registers, unwound.savedAt) };
  }
  const pc = frame.registers[Register.eip] ?? 0;
  const end = isKernelAddress(pc) ? walkAssembly(memory, frame.registers, pc) : undefined;
  if (end?.kind === 'iret') return leaveInterrupt(frame, end, interruptFrames);
  if (end) return leaveCall(end, keepSlots(frame, end.registers, end.savedAt));
  return followFramePointer(frame, memory);
}

/** After a call through a bad pointer nothing has run yet, so the return address is on top. */
export function unwindBadCall(frame: FrameRegisters, memory: WalkMemory): Caller {
  return leaveCall({ ...frame, readU32: (address) => memory.readU32(address) }, frame.savedAt);
}

/** A register that this frame left alone is still where its callee saved it. */
function keepSlots(
  callee: FrameRegisters,
  registers: FrameRegisters['registers'],
  savedAt: FrameRegisters['savedAt'],
): FrameRegisters['savedAt'] {
  return registers.map((value, index) => {
    const untouched = index !== Register.eip && value === callee.registers[index];
    return savedAt[index] ?? (untouched ? callee.savedAt[index] : undefined);
  });
}

function leaveCall(
  end: Pick<WalkEnd, 'registers' | 'readU32'>,
  savedAt: FrameRegisters['savedAt'],
): Caller {
  const registers = [...end.registers];
  const esp = registers[Register.esp] ?? 0;
  for (const scratch of [Register.eax, Register.ecx, Register.edx]) registers[scratch] = undefined;
  registers[Register.eip] = end.readU32(esp);
  registers[Register.esp] = (esp + 4) >>> 0;
  return { cfa: (esp + 4) >>> 0, registers, savedAt };
}

function leaveInterrupt(inner: FrameRegisters, end: WalkEnd, layout: InterruptFrames): Caller {
  const top = end.registers[Register.esp] ?? 0;
  const frame = (top - layout.offsetOf('eip')) >>> 0;
  const slot = (member: InterruptFrameMember): number => (frame + layout.offsetOf(member)) >>> 0;
  const fromUser = ((end.readU32(slot('cs')) ?? 0) & USER_RING) === USER_RING;
  const registers = [...end.registers];
  const savedAt = [...end.savedAt];
  registers[Register.eip] = end.readU32(top);
  savedAt[Register.eip] = top;
  // Within one ring the processor pushes no stack pointer.
  registers[Register.esp] = fromUser ? end.readU32(slot('esp')) : slot('esp');
  savedAt[Register.esp] = fromUser ? slot('esp') : undefined;
  const whole = !end.pushedAll && (inner.registers[Register.esp] ?? 0) <= frame;
  const vector = end.readU32(slot('vec_no')) ?? 0;
  const interrupt = { vector, address: whole ? frame : undefined, fromUser };
  return { cfa: slot('esp'), registers, savedAt, interrupt };
}

function followFramePointer(frame: FrameRegisters, memory: WalkMemory): Caller | undefined {
  const ebp = frame.registers[Register.ebp];
  if (!ebp || ebp < (frame.registers[Register.esp] ?? 0)) return undefined;
  const cfa = (ebp + 8) >>> 0;
  const registers: FrameRegisters['registers'] = [];
  registers[Register.ebp] = memory.readU32(ebp);
  registers[Register.esp] = cfa;
  registers[Register.eip] = memory.readU32((ebp + 4) >>> 0);
  return { cfa, registers, savedAt: [] };
}
