/** Facts that hold in every 32-bit Pintos. */

export const PHYS_BASE = 0xc0000000;
export const PAGE_SIZE = 4096;
export const WORD = 4;
export const GENERAL_REGISTERS = 8;
/** The boot code becomes the thread with this tid. */
export const INITIAL_TID = 1;
export const THREAD_MAGIC = 0xcd6abf4b;
export const USER_RING = 3;
/** The largest user stack that the courses allow. */
export const MAX_USER_STACK_BYTES = 8 << 20;

export const Vector = { debug: 0x01, pageFault: 0x0e, timer: 0x20, syscall: 0x30 } as const;

/** Indexes into a frame's registers, in the order of both the processor and DWARF. */
export const Register = { eax: 0, ecx: 1, edx: 2, ebx: 3, esp: 4, ebp: 5, esi: 6, edi: 7, eip: 8 };

export function pageStart(address: number): number {
  return (address & -PAGE_SIZE) >>> 0;
}

export function isKernelAddress(address: number): boolean {
  return address >= PHYS_BASE;
}

export function hex(value: number, digits = 0): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}
