import type { Machine } from '../../emulator/machine';

/** `jmp .` in both sizes, and the `nop; jmp .-1` of unoptimized code. */
const EMPTY_LOOPS = [
  [0xeb, 0xfe],
  [0xe9, 0xfb, 0xff, 0xff, 0xff],
  [0x90, 0xeb, 0xfd],
].map((bytes) => Buffer.from(bytes));

export function hasEmptyLoop(code: Uint8Array): boolean {
  return EMPTY_LOOPS.some((loop) => Buffer.from(code).includes(loop));
}

/** Whether `pc` is at either instruction of a loop that does nothing, for ever. */
export function isInEmptyLoop({ memory }: Machine, pc: number): boolean {
  const startsAt = (start: number, loop: Buffer): boolean =>
    loop.equals(memory.read(start, loop.length));
  return EMPTY_LOOPS.some((loop) => startsAt(pc, loop) || startsAt(pc - 1, loop));
}
