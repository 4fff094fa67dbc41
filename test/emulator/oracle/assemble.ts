import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const PROGRAMS = join(import.meta.dirname, 'programs');
const DISK_SECTORS = 2048;

/** A reason to skip, where GNU binutils cannot make 32-bit x86 programs. */
export const noAssembler =
  !/elf_i386/.test(spawnSync('ld', ['-V'], { encoding: 'utf8' }).stdout ?? '') &&
  'needs GNU binutils for x86';

export function inTemporaryFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'pintos-oracle-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Makes a bootable disk of `programs/NAME.s`, which may include `cases` as cases.bin. */
export function assemble(name: string, cases = new Uint8Array()): Uint8Array {
  return inTemporaryFolder((cwd) => {
    writeFileSync(join(cwd, 'cases.bin'), cases);
    const sectors = Math.ceil((0x10000 + cases.length) / 512);
    const source = join(PROGRAMS, `${name}.s`);
    const options = ['--32', '-I', PROGRAMS, '--defsym', `SECTORS=${sectors}`];
    execFileSync('as', [...options, source, '-o', 'program.o'], { cwd });
    const layout = ['-m', 'elf_i386', '-Ttext=0x7c00', '--oformat', 'binary'];
    execFileSync('ld', [...layout, 'program.o', '-o', 'program.bin'], { cwd });
    const disk = new Uint8Array(DISK_SECTORS * 512);
    disk.set(readFileSync(join(cwd, 'program.bin')));
    return disk;
  });
}
