/** The x86 programs whose built files are committed, so that they run without a compiler. */
import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export interface Guest {
  name: string;
  folder: string;
  /** What `make` leaves that is committed, relative to the folder. */
  products: string[];
}

/** What a guest's committed files were built from, and with. */
export interface BuildRecord {
  toolchain: string;
  sources: string;
  products: string;
}

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const RECORDS_FILE = inProject('scripts/guest-builds.json');

export const SAMPLE: Guest = {
  name: 'sample',
  folder: inProject('sample'),
  products: [
    ...['kernel.o', 'kernel.bin', 'loader.bin'].map((name) => `userprog/build/${name}`),
    ...readdirSync(inProject('sample/examples'))
      .filter((name) => name.endsWith('.c'))
      .map((name) => `examples/${name.slice(0, -'.c'.length)}`)
      .sort(),
  ],
};

const PROBE: Guest = {
  name: 'probe',
  folder: inProject('pintos/lab-check/probe'),
  products: ['probe'],
};

export const GUESTS = [SAMPLE, PROBE];

const SOURCE = /(\.(c|h|S|lds|ck|pm)|(^|\/)Make[^/]*)$/;

export function sourcesOf(guest: Guest): string[] {
  return readdirSync(guest.folder, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => SOURCE.test(path) && !path.includes('build/'))
    .sort();
}

export function digest(folder: string, files: string[]): string {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0`).update(readFileSync(join(folder, file)));
  return hash.digest('hex');
}

/** The versions of the tools, or undefined where they cannot build for a 32-bit PC. */
export function toolchain(): string | undefined {
  if (spawnSync('gcc', ['-m32', '-E', '-'], { input: '' }).status !== 0) return undefined;
  const versions = ['gcc', 'ld', 'make'].map((tool) => spawnSync(tool, ['--version']));
  if (process.platform !== 'linux' || versions.some(({ status }) => status !== 0)) return undefined;
  return versions
    .slice(0, 2)
    .map(({ stdout }) => stdout.toString().split('\n')[0])
    .join('; ');
}

export function copyFiles(from: string, files: string[], to: string): void {
  for (const file of files) cpSync(join(from, file), join(to, file));
}

/** Leaves out the sample's test programs. Resolves to the compiler's warnings. */
export async function make(folder: string): Promise<string> {
  const jobs = `-j${availableParallelism()}`;
  const { stderr } = await promisify(execFile)('make', ['-s', jobs, 'TEST_SUBDIRS='], {
    cwd: folder,
  });
  return stderr;
}

export function buildFromScratch(guest: Guest, folder: string): Promise<string> {
  copyFiles(guest.folder, sourcesOf(guest), folder);
  return make(folder);
}
