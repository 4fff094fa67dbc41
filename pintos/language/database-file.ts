import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { runProcess } from '../build/run-process';
import { replaceFile } from '../disk/replace-file';
import { type CompileCommand, TARGET } from './compile-commands';

const DATABASE = 'compile_commands.json';
/** The database, and the index that clangd keeps beside it. */
const OUT_OF_GIT = [DATABASE, '**/.cache/clangd/'];

function readIfThere(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

/** Leaves an unchanged file alone, since clangd would index the tree again. */
export function writeDatabase(folder: string, commands: CompileCommand[]): void {
  const path = join(folder, DATABASE);
  const text = JSON.stringify(commands, undefined, 1);
  mkdirSync(folder, { recursive: true });
  if (readIfThere(path) !== text) replaceFile(path, Buffer.from(text));
}

/** Puts it where any clangd looks, hidden from git. A database of the student's own is kept. */
export async function writeDatabaseInTree(root: string, commands: CompileCommand[]): Promise<void> {
  if (readIfThere(join(root, DATABASE))?.includes(TARGET) === false) return;
  const git = await runProcess('git', ['rev-parse', '--git-path', 'info/exclude'], root);
  if (git.status === 0) {
    const exclude = resolve(root, git.output.trim());
    const patterns = readIfThere(exclude)?.split(/\r?\n/) ?? [];
    const missing = OUT_OF_GIT.filter((pattern) => !patterns.includes(pattern));
    mkdirSync(dirname(exclude), { recursive: true });
    if (missing.length > 0) appendFileSync(exclude, `\n# Pintos Lab\n${missing.join('\n')}\n`);
  }
  writeDatabase(root, commands);
}
