import { createState, REGISTER_BYTES, saveImage } from '../../emulator/cpu/x87/state';
import type { Machine } from '../../emulator/machine';

const WRITABLE = ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi', 'eip', 'eflags'] as const;
const INTEGER = [...WRITABLE, 'cs', 'ss', 'ds', 'es', 'fs', 'gs'] as const;
const CONTROL = ['cr0', 'cr2', 'cr3', 'cr4'] as const;
/** GDB's names for the fields of an FSAVE image, with their offsets and lengths. */
const X87: [name: string, offset: number, length: number][] = [
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((index): [string, number, number] => [
    `st${index}`,
    28 + index * REGISTER_BYTES,
    REGISTER_BYTES,
  ]),
  ['fctrl', 0, 2],
  ['fstat', 4, 2],
  ['ftag', 8, 2],
  ['fiseg', 16, 2],
  ['fioff', 12, 4],
  ['foseg', 24, 2],
  ['fooff', 20, 4],
  ['fop', 18, 2],
];
const FLAG_BITS = { CF: 0, PF: 2, AF: 4, ZF: 6, SF: 7, TF: 8, IF: 9, DF: 10, OF: 11, NT: 14 };
const TYPES: Record<string, string | undefined> = {
  esp: 'data_ptr',
  ebp: 'data_ptr',
  eip: 'code_ptr',
  eflags: 'i386_eflags',
};
/** Where a processor is at power-on. */
const RESET_VECTOR: Record<string, number | undefined> = { cs: 0xf000, eip: 0xfff0 };

/** How many registers the `g` packet carries. GDB asks for the others one by one. */
export const INTEGER_REGISTER_COUNT = INTEGER.length;

export function targetDescription(): string {
  const word = (name: string): string =>
    `<reg name="${name}" bitsize="32" type="${TYPES[name] ?? 'int32'}"/>`;
  const x87 = ([name, , length]: (typeof X87)[number]): string =>
    length === REGISTER_BYTES
      ? `<reg name="${name}" bitsize="80" type="i387_ext"/>`
      : `<reg name="${name}" bitsize="32" type="int" group="float"/>`;
  const flag = ([name, bit]: [string, number]): string =>
    `<field name="${name}" start="${bit}" end="${bit}"/>`;
  return [
    '<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd">',
    '<target><architecture>i386</architecture><feature name="org.gnu.gdb.i386.core">',
    `<flags id="i386_eflags" size="4">${Object.entries(FLAG_BITS).map(flag).join('')}</flags>`,
    ...INTEGER.map(word),
    ...X87.map(x87),
    '</feature><feature name="pintos-lab.control">',
    ...CONTROL.map((name) => `<reg name="${name}" bitsize="32" type="uint32" save-restore="no"/>`),
    '</feature></target>',
  ].join('\n');
}

/** The register's bytes, by its number in the description. */
export function readRegister(
  machine: Machine,
  number: number,
  atReset: boolean,
): Buffer | undefined {
  const x87 = X87[number - INTEGER.length];
  if (x87) {
    const [, offset, length] = x87;
    const image = saveImage(machine.save().fpu ?? createState(), 4, true);
    return Buffer.concat([image.subarray(offset, offset + length)], Math.max(length, 4));
  }
  const name = INTEGER[number] ?? CONTROL[number - INTEGER.length - X87.length];
  if (!name) return undefined;
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE((atReset ? RESET_VECTOR[name] : undefined) ?? machine.registers[name]);
  return bytes;
}

/** Returns false for a register that cannot be changed. */
export function writeRegister(machine: Machine, number: number, bytes: Buffer): boolean {
  if (number >= WRITABLE.length || bytes.length !== 4) return false;
  machine.registers[WRITABLE[number]] = bytes.readUInt32LE();
  return true;
}
