import type { Machine } from '../../../emulator/machine';

const HEADER_SIZE = 52;
const PROGRAM_HEADER_SIZE = 32;
const STATUS_SIZE = 144;
const STATUS_REGISTERS = 72;
const NOTE_SIZE = 20 + STATUS_SIZE;

/** The machine's registers and some of its memory as a Linux i386 core file, for GDB to open. */
export function coreFile({ registers: r, memory }: Machine, start: number, size: number): Buffer {
  const noteOffset = HEADER_SIZE + 2 * PROGRAM_HEADER_SIZE;
  const head = Buffer.alloc(noteOffset + NOTE_SIZE);
  const put = (offset: number, words: number[]) =>
    words.forEach((word, index) => head.writeUInt32LE(word >>> 0, offset + 4 * index));
  head.write('\x7fELF\x01\x01\x01', 'latin1');
  put(16, [4 | (3 << 16), 1, 0, HEADER_SIZE, 0, 0, HEADER_SIZE | (PROGRAM_HEADER_SIZE << 16), 2]);
  put(HEADER_SIZE, [4, noteOffset, 0, 0, NOTE_SIZE, 0, 0, 4]);
  put(HEADER_SIZE + PROGRAM_HEADER_SIZE, [1, head.length, start, 0, size, size, 7, 1]);
  put(noteOffset, [5, STATUS_SIZE, 1]);
  head.write('CORE', noteOffset + 12);
  put(noteOffset + 20 + STATUS_REGISTERS, [
    ...[r.ebx, r.ecx, r.edx, r.esi, r.edi, r.ebp, r.eax, r.ds, r.es, r.fs, r.gs, 0],
    ...[r.eip, r.cs, r.eflags, r.esp, r.ss],
  ]);
  return Buffer.concat([head, memory.read(start, size)]);
}
