import { decodeText } from '../../debug-info/byte-reader';
import type { Machine } from '../../emulator/machine';

/** Reads up to the terminator, `maxLength` bytes or the end of the mapping. */
export function readString(
  machine: Machine,
  address: number,
  maxLength: number,
  pageDirectory?: number,
): string {
  const bytes = machine.memory.read(address, maxLength, pageDirectory);
  const end = bytes.indexOf(0);
  return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
}

/** An argument of the function whose first instruction is next. Index -1 is the return address. */
export function readArgument(machine: Machine, index: number): number | undefined {
  return machine.memory.readU32((machine.registers.esp + 4 + 4 * index) >>> 0);
}
