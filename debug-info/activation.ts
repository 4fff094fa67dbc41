import type { DebugInfo } from './debug-info';

/** The names of DWARF's registers 0 to 9 on the i386. */
export const DWARF_REGISTERS = [
  'eax',
  'ecx',
  'edx',
  'ebx',
  'esp',
  'ebp',
  'esi',
  'edi',
  'eip',
  'eflags',
] as const;

export const ESP = DWARF_REGISTERS.indexOf('esp');
export const EBP = DWARF_REGISTERS.indexOf('ebp');
export const EIP = DWARF_REGISTERS.indexOf('eip');

/** A function gives these back to its caller unchanged. */
export const CALLEE_SAVED: readonly number[] = (['ebx', 'ebp', 'esi', 'edi'] as const).map((name) =>
  DWARF_REGISTERS.indexOf(name),
);

/** Registers and memory as one stack frame sees them. */
export interface FrameState {
  /** By DWARF number; undefined if this frame's value is lost. */
  register(number: number): number | undefined;
  /** Fewer bytes where the mapping ends. */
  readMemory(address: number, length: number): Uint8Array;
}

/** One call of a function, stopped somewhere inside it. */
export interface Activation extends FrameState {
  readonly info: DebugInfo;
  /** In a calling frame, the return address minus one. */
  readonly pc: number;
  caller(): Activation | undefined;
  /** The register at this call's first instruction, where that is known exactly. */
  registerAtEntry?(number: number): number | undefined;
}
