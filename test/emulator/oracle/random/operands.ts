// Makes a drawn instruction safe to run: its addresses fall in the arena and its result is defined.
import iced from 'iced-x86';
import type { Dice } from './dice';
import { dword, EBP, EBX, ECX, EDI, EDX, ESI, ESP, extendByte, move } from './encoding';
import type { Drawn } from './instruction';
import { ARENA, FS_BASE, GS_BASE, STACK } from './layout';

const { Code, OpKind, Register } = iced;

const PAGE_BOUNDARY = 0x3000;

function numberOf(register: number): number {
  return (register - Register.AX) & 7;
}

/** Returns the code to run first, or undefined if the instruction cannot be used. May patch it. */
export function prepare(dice: Dice, drawn: Drawn): number[] | undefined {
  const { instruction, name, bytes } = drawn;
  const code = Code[instruction.code];
  const kinds = Array.from({ length: instruction.opCount }, (_, at) => instruction.opKind(at));
  const setup: number[] = [];
  /** Registers that now hold a value that the instruction depends on. */
  const taken = [ESP];
  if (instruction.isStringInstruction) {
    const address = () => PAGE_BOUNDARY - 64 + dice.below(128);
    return [...move(ESI, address()), ...move(EDI, address()), ...move(ECX, dice.below(40))];
  }
  if (name === 'Leave' || name === 'Enter') {
    // QEMU does not keep the upper half of EBP for the 16-bit forms; here it is zero anyway.
    if (name === 'Enter') bytes[bytes.length - 2] = 0;
    return move(EBP, STACK - dice.below(64));
  }
  if (name === 'Xlatb') return move(EBX, PAGE_BOUNDARY - 128);
  if (/^Sh[lr]d_rm16/.test(code)) {
    // A count above 16 gives an undefined result.
    if (code.endsWith('imm8')) bytes[bytes.length - 1] &= 0xef;
    else setup.push(0xb0 + ECX, dice.below(17));
    taken.push(ECX);
  }
  if (/^I?[Dd]iv$/.test(name) && !dice.oneIn(3)) {
    // Make it likely that the quotient fits.
    setup.push(...(code.endsWith('rm8') ? [0x66, 0x98] : extendByte(EDX, 0, name === 'Idiv')));
  }
  if (!kinds.includes(OpKind.Memory) || name === 'Lea' || name === 'Nop') return setup;
  if (/^Bt.?_rm\d+_r/.test(code)) {
    const offset = numberOf(instruction.op1Register);
    if (offset === ESP) return undefined;
    setup.push(...extendByte(offset, dice.below(8), true));
    taken.push(offset);
  }
  const address = aimAtArena(dice, drawn, taken);
  return address && [...setup, ...address];
}

function aimAtArena(dice: Dice, drawn: Drawn, taken: number[]): number[] | undefined {
  const { instruction, bytes, displacement } = drawn;
  const { memoryBase, memoryIndex, memoryIndexScale, memorySegment } = instruction;
  const patch = (value: number) =>
    bytes.splice(
      displacement.offset,
      displacement.size,
      ...dword(value).slice(0, displacement.size),
    );
  const segmentBase = { [Register.FS]: FS_BASE, [Register.GS]: GS_BASE }[memorySegment] ?? 0;
  const base = memoryBase === Register.None ? undefined : numberOf(memoryBase);
  const index = memoryIndex === Register.None ? undefined : numberOf(memoryIndex);
  if (base === ESP) {
    if (index !== undefined || segmentBase !== 0) return undefined;
    patch(dice.below(128) - 64);
    return [];
  }
  if (taken.some((register) => register === base || register === index)) return undefined;
  if (base !== undefined && base === index) return undefined;

  // The index is a byte that earlier instructions computed, so addresses vary from round to round.
  const setup = index === undefined ? [] : extendByte(index, dice.below(8));
  const reach = index === undefined ? 0 : 255 * memoryIndexScale;
  const nearBoundary = reach < 512 && dice.oneIn(4);
  const target = nearBoundary ? PAGE_BOUNDARY - dice.below(8) : ARENA + 64 + dice.below(1024);
  const offset = target - segmentBase;
  if (base === undefined) {
    patch(offset);
    return setup;
  }
  const value = offset - Number(BigInt.asIntN(32, instruction.memoryDisplacement));
  const narrow = memoryBase < Register.EAX;
  return [...setup, ...move(base, narrow ? (dice.word() << 16) | (value & 0xffff) : value)];
}
