import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import {
  buildFromScratch,
  copyFiles,
  digest,
  make,
  SAMPLE,
  sourcesOf,
  toolchain,
} from '../../scripts/guests';

export const SAMPLE_ROOT = SAMPLE.folder;

/** For a test's `skip` option. */
export const NO_COMPILER = toolchain() === undefined && 'needs make and gcc -m32';

export interface Edit {
  /** Relative to the sample's root. */
  file: string;
  /** Must occur exactly once. Without it, `replace` becomes the whole file. */
  find?: string;
  replace: string;
}

let scratch: string | undefined;

/** A new folder that is removed when the process ends. */
export function temporaryFolder(): string {
  if (scratch === undefined) {
    const folder = (scratch = mkdtempSync(join(tmpdir(), 'pintos-sample-')));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, 'tree-'));
}

/** The sample as committed, in a folder that a test may write to. */
export function copySample(): string {
  const root = temporaryFolder();
  copyFiles(SAMPLE_ROOT, [...sourcesOf(SAMPLE), ...SAMPLE.products], root);
  return root;
}

let base: Promise<string> | undefined;

/** The sample with all its object files, built once for all test processes. */
async function buildBase(): Promise<string> {
  const key = `${digest(SAMPLE_ROOT, sourcesOf(SAMPLE)).slice(0, 16)}-${toolchain()?.replace(/\D/g, '')}`;
  const cached = join(tmpdir(), `pintos-sample-objects-${key}`);
  if (existsSync(cached)) return cached;
  const fresh = temporaryFolder();
  await buildFromScratch(SAMPLE, fresh);
  try {
    renameSync(fresh, cached);
  } catch (error) {
    if (!existsSync(cached)) throw error;
  }
  return cached;
}

function applyEdit(root: string, { file, find, replace }: Edit): void {
  const path = join(root, file);
  if (find === undefined) return writeFileSync(path, replace);
  const parts = readFileSync(path, 'utf8').split(find);
  if (parts.length !== 2) throw new Error(`${file} has ${parts.length - 1} of: ${find}`);
  writeFileSync(path, parts.join(replace));
}

/** Builds a copy of the sample with these edits. A new examples/NAME.c becomes examples/NAME. */
export async function buildSampleVariant(edits: Edit[]): Promise<{ root: string; build: string }> {
  const root = temporaryFolder();
  cpSync(await (base ??= buildBase()), root, { recursive: true, preserveTimestamps: true });

  for (const edit of edits) {
    if (/^examples\/[^/]+\.c$/.test(edit.file) && !existsSync(join(root, edit.file))) {
      const name = basename(edit.file, '.c');
      const replace = `\n${name}_SRC = ${name}.c\nPROGS = ${name} `;
      applyEdit(root, { file: 'examples/Makefile', find: '\nPROGS = ', replace });
    }
    applyEdit(root, edit);
  }

  const build = join(root, 'userprog', 'build');
  if (edits.some(({ file }) => !file.startsWith('examples/'))) await make(build);
  if (edits.some(({ file }) => /^(examples|lib)\//.test(file))) await make(join(root, 'examples'));
  return { root, build };
}
