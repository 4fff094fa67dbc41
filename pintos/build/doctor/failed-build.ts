import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Finding } from '../build-result';
import { locateSource } from '../compiler-output';
import { readSourceLists } from '../makefile-text';
import { examineLineEndings } from './line-endings';

const KERNEL_FOLDERS = ['threads', 'devices', 'lib', 'lib/kernel', 'userprog', 'filesys', 'vm'];
/** Each of these projects adds a folder of its name, and a macro, to the ones before it. */
const OPTIONAL_PARTS = ['userprog', 'vm'];
const MAX_SYMBOLS = 10;

/** Recognises known causes in what a failed make printed in `folder`. */
export function examineFailure(root: string, folder: string, output: string): Finding[] {
  const inKernel = basename(folder) === 'build';
  return [
    ...duplicateSymbols(folder, output),
    ...(inKernel ? undefinedSymbols(root, basename(dirname(folder)), output) : []),
    ...(/\r|\\r|\^M|bad interpreter|not found|No such file/.test(output) &&
    !/fatal error/.test(output)
      ? examineLineEndings(root)
      : []),
  ];
}

function duplicateSymbols(folder: string, output: string): Finding[] {
  const clashes = output.matchAll(
    /^(?:\S*ld: )?(?:[^\s:]+\.o:)?(.*?)(?::(\d+))?: multiple definition of [`'](\w+)'/gm,
  );
  for (const [, path, line, symbol] of clashes) {
    if (!path.includes('(.bss') && !isTentative(symbol, locateSource(folder, path), Number(line)))
      continue;
    return [
      {
        kind: 'duplicate-symbols',
        cause: `Several files define the variable ${symbol}, which GCC allowed only before version 10.`,
        remedy: 'Add -fcommon to CFLAGS in Make.config.',
        fix: 'common-symbols',
      },
    ];
  }
  return [];
}

/** -fcommon merges only variables that have no initial value. Two functions stay an error. */
function isTentative(symbol: string, file: string | undefined, line: number): boolean {
  if (!file) return false;
  const text = readFileSync(file, 'latin1').split('\n')[line - 1] ?? '';
  return new RegExp(`\\b${symbol}\\s*(\\[.*\\]\\s*)?([;,)]|$)`).test(text);
}

function undefinedSymbols(root: string, project: string, output: string): Finding[] {
  const symbols = [...output.matchAll(/undefined reference to [`'](\w+)'/g)].map(
    ([, name]) => name,
  );
  const listed = [...readSourceLists(join(root, 'Makefile.build')).values()].flat();
  for (const symbol of [...new Set(symbols)].slice(0, MAX_SYMBOLS)) {
    const definition = findDefinition(root, symbol);
    if (!definition) continue;
    const { source, conditions } = definition;
    // A Makefile with no lists finds its sources by itself.
    if (listed.length > 0 && !listed.includes(source)) return [unlistedSource(symbol, source)];
    const needed = OPTIONAL_PARTS.slice(OPTIONAL_PARTS.indexOf(project) + 1).findLast(
      (part) => dirname(source) === part || conditions.includes(part.toUpperCase()),
    );
    if (needed) return [wrongProject(symbol, project, needed)];
  }
  return [];
}

function unlistedSource(symbol: string, source: string): Finding {
  return {
    kind: 'unlisted-source',
    cause: `${symbol} is defined in ${source}, which is not part of the build.`,
    remedy: `Add the line "${dirname(source)}_SRC += ${source}" to Makefile.build.`,
  };
}

function wrongProject(symbol: string, project: string, needed: string): Finding {
  return {
    kind: 'wrong-project',
    cause: `This kernel uses ${symbol}, which ${needed} has and ${project} leaves out.`,
    remedy: `Build ${needed} instead.`,
    project: needed,
  };
}

interface Definition {
  source: string;
  /** The words of the `#if` lines around it. */
  conditions: string[];
}

function findDefinition(root: string, symbol: string): Definition | undefined {
  const definition = new RegExp(`^(\\w[\\w *]*)?\\b${symbol}\\s*\\([^;{]*\\)\\s*\\{`, 'm');
  for (const folder of KERNEL_FOLDERS.filter((name) => existsSync(join(root, name)))) {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      if (!entry.isFile() || !entry.name.endsWith('.c')) continue;
      const source = `${folder}/${entry.name}`;
      const text = readFileSync(join(root, source), 'latin1');
      const index = text.search(definition);
      if (index >= 0) return { source, conditions: openConditions(text.slice(0, index)) };
    }
  }
  return undefined;
}

function openConditions(text: string): string[] {
  const open: string[] = [];
  for (const [line, directive] of text.matchAll(/^[ \t]*#[ \t]*(if|endif).*/gm)) {
    if (directive === 'if') open.push(line);
    else open.pop();
  }
  return open.join(' ').split(/\W+/);
}
