import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UserError } from '../user-error';

/** Modern kernels boot from a partition; old ones are part of a whole disk, os.dsk. */
export type BootFamily = 'modern' | 'old';

export interface KernelBuild {
  folder: string;
  family: BootFamily;
  /** The path of kernel.o. */
  symbols: string;
}

const ELF_MAGIC = '\x7fELF';
const EI_CLASS = 4;
const ELFCLASS64 = 2;
const BOOT_FILES: Record<BootFamily, string[]> = {
  modern: ['kernel.bin', 'loader.bin'],
  old: ['os.dsk'],
};

const IS_64_BIT =
  'This is a 64-bit Pintos and Pintos Lab emulates only a 32-bit PC, so run it with QEMU and your course’s own pintos script.';
const IS_MULTIPROCESSOR =
  'This is a multiprocessor Pintos and Pintos Lab emulates only one processor, so run it with QEMU and your course’s own pintos script.';

/** Takes a build folder, or the project folder above it. */
export function openKernelBuild(start: string): KernelBuild {
  const folder = buildFolderAt(resolve(start));
  const symbols = join(folder, 'kernel.o');
  refuseUnsupportedBuild(folder);
  const family = bootFamilyOf(folder);
  const missing = ['kernel.o', ...BOOT_FILES[family]].find((n) => !existsSync(join(folder, n)));
  if (missing) throw missingBuild(folder, missing);
  return { folder, family, symbols };
}

/** Where the course's scripts look for a kernel: the folder itself, then its build/. */
export function buildFolderAt(folder: string): string {
  const holdsKernel = ['kernel.bin', 'os.dsk', 'kernel.o'].some((n) => existsSync(join(folder, n)));
  const isProject = ['build', 'Make.vars'].some((name) => existsSync(join(folder, name)));
  return !holdsKernel && isProject ? join(folder, 'build') : folder;
}

export function bootFamilyOf(buildFolder: string): BootFamily {
  // Both families have a kernel.bin and a rule for os.dsk, but only a modern kernel.bin is ELF.
  const kernel = readIfPresent(join(buildFolder, 'kernel.bin'));
  if (kernel && isElf(kernel)) return 'modern';
  return existsSync(join(buildFolder, 'os.dsk')) ? 'old' : 'modern';
}

export function missingBuild(folder: string, file: string): UserError {
  const step =
    basename(folder) === 'build'
      ? `run make in ${dirname(folder)} first`
      : 'run make in a project folder such as userprog and use its build folder';
  return new UserError(`There is no ${file} in ${folder}, so ${step}.`);
}

export function refuseUnsupportedBuild(buildFolder: string): void {
  const kernel = readIfPresent(join(buildFolder, 'kernel.o'));
  if (!kernel) return refuseUnsupportedTree(join(buildFolder, '..', '..'));
  if (!isElf(kernel)) return;
  if (kernel[EI_CLASS] === ELFCLASS64) throw new UserError(IS_64_BIT);
  // A search of the bytes finds the symbols' names without loading the ELF reader at every start.
  if (kernel.includes('lapic_init\0') && kernel.includes('ioapic_init\0')) {
    throw new UserError(IS_MULTIPROCESSOR);
  }
}

/** Judges by the sources, so that nobody waits for a build that cannot run. */
export function refuseUnsupportedTree(root: string): void {
  const linkerScript = readIfPresent(join(root, 'threads', 'kernel.lds.S'));
  if (linkerScript?.includes('elf64-x86-64')) throw new UserError(IS_64_BIT);
  const makefile = readIfPresent(join(root, 'Makefile.build'))?.toString('latin1') ?? '';
  if (/^[^#\n]*\blapic\.c/m.test(makefile) && /^[^#\n]*\bioapic\.c/m.test(makefile)) {
    throw new UserError(IS_MULTIPROCESSOR);
  }
}

function isElf(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, ELF_MAGIC.length) === ELF_MAGIC;
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}
