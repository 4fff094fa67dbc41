// Starts each emulator on a disk image, with the guest's serial port on standard output.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PINTOS } from '../support/commands';

export interface Emulator {
  name: string;
  /** Why it cannot be run here. */
  missing: string | false;
  /** `launch` are the arguments of `pintos` that the disk was made from. */
  command(disk: string, launch: string[]): string[];
}

export const QEMU = 'qemu-system-i386';
/** QEMU's best case: time is counted in instructions, and idle time is skipped. */
export const ICOUNT = ['-icount', 'shift=3,sleep=off'];
export const NO_QEMU = spawnSync(QEMU, ['--version']).error !== undefined && `needs ${QEMU}`;
const SEABIOS = process.env.SEABIOS ?? '/usr/share/seabios';

function qemu(name: string, flags: string[]): Emulator {
  const machine = ['-m', '4', '-net', 'none', '-display', 'none', '-serial', 'stdio', '-no-reboot'];
  return {
    name,
    missing: NO_QEMU,
    command: (disk) => [
      QEMU,
      ...machine,
      ...flags,
      '-drive',
      `format=raw,snapshot=on,file=${disk}`,
    ],
  };
}

export const EMULATORS: Emulator[] = [
  {
    name: 'Pintos Lab',
    missing: false,
    command: (_disk, launch) => [process.execPath, PINTOS, ...launch],
  },
  qemu('QEMU', []),
  qemu('QEMU -icount', ICOUNT),
  {
    name: 'v86',
    missing: !existsSync(SEABIOS) && 'needs SeaBIOS, in the folder that SEABIOS names',
    command: (disk) => [process.execPath, join(import.meta.dirname, 'v86.js'), disk, SEABIOS],
  },
];
