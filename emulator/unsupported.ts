import { Decoder } from './cpu/decoder';
import { MAX_INSTRUCTION_LENGTH } from './cpu/instruction';
import type { MemoryInspector } from './memory/inspector';
import type { FinalStop } from './stop-reason';

/** For an instruction whose operands the decoder does not know. */
const BYTES_OF_UNKNOWN = 6;

/** Reports a limit of the emulator's, with the instruction that ran into it. */
export function describeUnsupported(
  what: string,
  address: number,
  memory: MemoryInspector,
): FinalStop {
  const available = memory.read(address, MAX_INSTRUCTION_LENGTH);
  const { operation, length } = new Decoder((at) => available[at] ?? 0).decode(0, 4);
  const unknown = operation === 'vector' || operation === 'unsupported';
  const bytes = available.slice(0, unknown ? Math.max(length, BYTES_OF_UNKNOWN) : length);
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
  const message =
    `Pintos Lab's emulator does not implement ${what} (at 0x${address.toString(16)}, bytes ${hex}). ` +
    'This is a limit of the emulator; code that needs it must run under QEMU.';
  return { kind: 'unsupported', address, bytes, message };
}
