import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readMakefileLines, readSourceLists } from './makefile-text';

/** The executable that a C file belongs to. Any other path is returned as it is. */
export function programOfSource(source: string): string {
  if (!source.endsWith('.c')) return source;
  const folder = dirname(source);
  const ownName = basename(source, '.c');
  const users = [...readSourceLists(join(folder, 'Makefile'))]
    .filter(([, sources]) => sources.includes(basename(source)))
    .map(([name]) => name);
  return join(folder, users.includes(ownName) ? ownName : (users[0] ?? ownName));
}

/** Whether the folder's Makefile builds user programs, as that of examples/ does. */
export function buildsPrograms(folder: string): boolean {
  return readMakefileLines(join(folder, 'Makefile')).some((line) =>
    /^\s*include\b.*Makefile\.userprog/.test(line),
  );
}

/** The programs in examples/, whether or not they are built or listed in its Makefile. */
export function listPrograms(root: string): string[] {
  const folder = join(root, 'examples');
  if (!existsSync(folder)) return [];
  const programs = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith('.c'))
    .map((entry) => join(folder, entry.name))
    .filter((source) => /\bmain\s*\(/.test(readFileSync(source, 'latin1')))
    .map(programOfSource);
  return [...new Set(programs)].sort();
}

/** Whether make can build this path: it has a source, and a Makefile for programs beside it. */
export function isBuildable(program: string): boolean {
  return buildsPrograms(dirname(program)) && (isListed(program) || existsSync(`${program}.c`));
}

function isListed(program: string): boolean {
  return readSourceLists(join(dirname(program), 'Makefile')).has(basename(program));
}

/** Make arguments that build these programs of one folder, also those its Makefile lacks. */
export function programArguments(programs: string[]): string[] {
  const names = programs.map((program) => basename(program));
  const unlisted = names.filter((_, index) => !isListed(programs[index]));
  return [...names, `PROGS=${names.join(' ')}`, ...unlisted.map((name) => `${name}_SRC=${name}.c`)];
}

/** Make splits names at spaces, and hands them to a shell unquoted. */
export function isSafeForMake(program: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+-]*$/u.test(basename(program));
}
