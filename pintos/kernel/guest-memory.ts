import type { Machine } from '../../emulator/machine';

/** Text from the guest: UTF-8 where it is valid, else Latin-1. */
export function decodeGuestText(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes).toString('latin1');
  }
}

/** Reads up to the terminator, `maxLength` bytes or the end of the mapping. */
export function readString(
  machine: Machine,
  address: number,
  maxLength: number,
  pageDirectory?: number,
): string {
  const bytes = machine.memory.read(address, maxLength, pageDirectory);
  const end = bytes.indexOf(0);
  return decodeGuestText(end < 0 ? bytes : bytes.subarray(0, end));
}

/** An argument of the function whose first instruction is next. Index -1 is the return address. */
export function readArgument(machine: Machine, index: number): number | undefined {
  return machine.memory.readU32((machine.registers.esp + 4 + 4 * index) >>> 0);
}
