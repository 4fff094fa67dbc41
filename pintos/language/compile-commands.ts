// Each file's compiler flags, as the tree's own Makefiles would give them, in clang's format.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { splitCommands } from '../boot/command-line';
import { dryRun } from '../tree/dry-run';
import { sideOf } from './sides';
import { sourceFilesIn } from './source-files';

export interface CompileCommand {
  directory: string;
  file: string;
  arguments: string[];
}

/** Also marks a database as ours. */
export const TARGET = '--target=i386-pintos-elf';
/** Newer clangs refuse what GCC only warns of, and neither knows all the other's warnings. */
const AS_LENIENT_AS_GCC = [
  '-Wno-unknown-warning-option',
  '-Wno-unknown-attributes',
  '-Wno-unknown-pragmas',
  '-Wno-c23-extensions',
  '-Wno-error=implicit-function-declaration',
  '-Wno-error=implicit-int',
  '-Wno-error=int-conversion',
  '-Wno-error=incompatible-function-pointer-types',
  '-Wno-error=return-type',
];
/** The flags that change what the code means. The others differ between compilers. */
const MEANINGFUL =
  /^-([DU].|std=|nostdinc$|ffreestanding$|fno-builtin|W(?![alp],|error|system-headers))/;
const NAMES_A_PATH = /^(-I|-isystem|-iquote|-include)(.*)$/;

function meaningfulFlags(words: string[], folder: string): string[] {
  const flags: string[] = [];
  for (let at = 1; at < words.length; at++) {
    const path = NAMES_A_PATH.exec(words[at]);
    if (path) flags.push(path[1], resolve(folder, path[2] || (words[++at] ?? '')));
    else if (/^-[DU]$/.test(words[at])) flags.push(words[at] + words[++at]);
    else if (MEANINGFUL.test(words[at])) flags.push(words[at]);
  }
  return flags;
}

/** Adds the files that make would compile in a folder, unless they are there already. */
async function collect(
  flags: Map<string, string[]>,
  folder: string,
  args: string[],
): Promise<void> {
  for (const line of (await dryRun(folder, args)).split('\n')) {
    if (!/\s-c\s/.test(line)) continue;
    for (const { words } of splitCommands(line)) {
      const source = words.find((word) => /^[^-].*\.c$/.test(word));
      const file = source && resolve(folder, source);
      if (file && !flags.has(file)) flags.set(file, meaningfulFlags(words, folder));
    }
  }
}

/** Nothing is built. A header, or a file that no Makefile lists, gets a neighbour's flags. */
export async function compileCommands(
  root: string,
  buildFolder: string,
): Promise<CompileCommand[]> {
  const listed = new Map<string, string[]>();
  await collect(listed, buildFolder, ['--file=../../Makefile.build', 'all']);
  const examples = join(root, 'examples');
  if (existsSync(join(examples, 'Makefile'))) await collect(listed, examples, ['all']);

  const isUser = (file: string): boolean => sideOf(root, file) === 'user';
  const known = [...listed.keys()];
  return sourceFilesIn(root).flatMap((file) => {
    const model = listed.has(file)
      ? file
      : (known.find((other) => dirname(other) === dirname(file)) ??
        known.find((other) => isUser(other) === isUser(file)));
    if (model === undefined) return [];
    const language = file.endsWith('.h') ? 'c-header' : 'c';
    const flags = [TARGET, ...(listed.get(model) ?? []), ...AS_LENIENT_AS_GCC];
    return [{ directory: root, file, arguments: ['clang', ...flags, '-x', language, '-c', file] }];
  });
}
