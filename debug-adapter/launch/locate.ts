import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { splitCommands } from '../../pintos/boot/command-line';
import { buildsPrograms, programOfSource } from '../../pintos/build/programs';
import { buildFolderAt } from '../../pintos/tree/kernel-build';
import { findTree, isTree, projectFor } from '../../pintos/tree/tree';
import { errors } from '../errors';
import type { LaunchAttributes } from './attributes';

/** Where the things that a launch names are. None of them need be built yet. */
export interface Places {
  cwd: string;
  treeRoot: string | undefined;
  buildFolder: string;
  /** Where a pasted command is meant to be typed. */
  commandFolder: string;
  program: string | undefined;
  test: string | undefined;
  /** Besides the program. With a pasted command, those that it puts. */
  puts: { path: string; as?: string }[];
}

const PUT_FLAG = /^(?:-p|--put|--put-file)(?:=(.+))?$/;

export function locate(attributes: LaunchAttributes): Places {
  const cwd = resolve(attributes.cwd ?? '.');
  const at = (path: string | undefined): string | undefined => path && resolve(cwd, path);
  const activeFile = at(attributes.activeFile);
  const pasted = readCommand(attributes.command ?? '', cwd);
  const named = at(attributes.kernel) ?? [pasted.folder ?? cwd].find(holdsKernel);
  const namedBuild = named && buildFolderAt(named);
  const treeRoot = namedBuild
    ? [dirname(dirname(namedBuild))].find(isTree)
    : firstTree([at(attributes.program), activeFile], pasted.folder ?? cwd);

  const { program, test } = chooseWhatToRun(
    attributes,
    at(attributes.program),
    activeFile,
    treeRoot,
  );
  const hint = test ?? program ?? activeFile;
  const buildFolder = namedBuild ?? (treeRoot && projectFor(treeRoot, hint).buildFolder);
  if (!buildFolder) throw errors.noTree(cwd);

  const typedIn = pasted.folder ?? chooseCommandFolder(pasted.puts, cwd, buildFolder);
  const puts = [
    ...pasted.puts.map((path) => ({ path: resolve(typedIn, path) })),
    ...[attributes.put ?? []]
      .flat()
      .map((put) =>
        typeof put === 'string'
          ? { path: resolve(cwd, put) }
          : { path: resolve(cwd, put.from), as: put.as },
      ),
  ];
  return {
    cwd,
    treeRoot,
    buildFolder,
    commandFolder: pasted.folder ? cwd : typedIn,
    program,
    test,
    puts,
  };
}

function holdsKernel(folder: string): boolean {
  const isBuildOfProject =
    basename(folder) === 'build' && existsSync(join(folder, '..', 'Make.vars'));
  return (
    isBuildOfProject || ['Make.vars', 'kernel.o'].some((name) => existsSync(join(folder, name)))
  );
}

function firstTree(files: (string | undefined)[], folder: string): string | undefined {
  const owners = files.map((file) => file && findTree(file));
  return owners.find(Boolean) ?? findTree(folder);
}

/** The open file decides only if the configuration does not. */
function chooseWhatToRun(
  attributes: LaunchAttributes,
  program: string | undefined,
  activeFile: string | undefined,
  treeRoot: string | undefined,
): { program?: string; test?: string } {
  if (program) return { program: programOfSource(program) };
  if (attributes.test) return { test: attributes.test };
  const hasAction = wordsOf(attributes.kernelArgs).some((word) => !word.startsWith('-'));
  if (attributes.command || hasAction || !activeFile?.endsWith('.c')) return {};
  if (buildsPrograms(dirname(activeFile))) return { program: programOfSource(activeFile) };
  const stem = activeFile.slice(0, -'.c'.length);
  const isTest = treeRoot && existsSync(`${stem}.ck`);
  return isTest ? { test: relative(treeRoot, stem).split(sep).join('/') } : {};
}

function readCommand(command: string, cwd: string): { folder?: string; puts: string[] } {
  let folder: string | undefined;
  const puts: string[] = [];
  for (const { words } of splitCommands(command)) {
    if (words.at(-2) === 'cd') folder = resolve(folder ?? cwd, words[words.length - 1]);
    const flags = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
    flags.forEach((word, index) => {
      const match = PUT_FLAG.exec(word);
      if (match) puts.push(match[1] ?? flags[index + 1] ?? '');
    });
  }
  return { folder, puts };
}

/** Handouts write some commands for the project folder and some for its build folder. */
function chooseCommandFolder(puts: string[], cwd: string, buildFolder: string): string {
  if (holdsKernel(cwd)) return cwd;
  const findsItsFiles = (folder: string): boolean =>
    puts.every((put) => ['', '.c'].some((ending) => existsSync(resolve(folder, put + ending))));
  return [buildFolder, dirname(buildFolder)].find(findsItsFiles) ?? buildFolder;
}

/** A string is split as a shell would. */
export function wordsOf(value: string | (string | number)[] | undefined): string[] {
  if (Array.isArray(value)) return value.map(String);
  return splitCommands(String(value ?? '')).flatMap(({ words }) => words);
}
