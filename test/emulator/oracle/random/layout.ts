// The memory of a random program. programs/random.s has the same addresses.

/** The memory that a case may touch. It spans two pages, and is in reach of 16-bit addresses. */
export const ARENA = 0x2800;
export const ARENA_BYTES = 0x1000;
/** A running hash of the defined flags. The word before it counts exceptions. */
export const FLAGS_HASH = ARENA + 4;
export const STACK = ARENA + ARENA_BYTES - 0x200;
/** Where to go on after an exception. */
export const RESUME = 0x1000;
export const ROUNDS_LEFT = 0x1004;
export const CALL_STACK = 0x1800;
export const CASES = 0x10000;
export const FS_BASE = 0x140;
export const GS_BASE = -0x100;

export const [BEGIN_CASE, END_CASE, FINISH] = [0x81, 0x82, 0x83];
export const RESULT_FIELDS = 'flags memory eax ecx edx ebx ebp esi edi esp'.split(' ');
export const RESULT_BYTES = RESULT_FIELDS.length * 4;
