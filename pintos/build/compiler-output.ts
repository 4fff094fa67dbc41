import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Problem } from './build-result';

const MAX_PROBLEMS = 500;
const MAX_LINE_LENGTH = 4000;
const FOLDER_CHANGE = /^\S*make(?:\[\d+\])?: (Entering|Leaving) directory [`'](.*)'$/;
const COMPILE_COMMAND = /\s-c\s+(\S+\.[cS])\s/;
/** The linker puts its own name, and sometimes an object file, before the source. */
const LINKER_PREFIX = /^(?:(?:\S*[/-])?ld(?:\.\w+)?: )?(?:[^\s:]+\.o:)?/;
const LOCATED = /^((?:[A-Za-z]:)?[^:]+):(\d+)(?::(\d+))?:(?:\(\S*\):)? (.*)$/;
const WITH_SEVERITY = /^(?:fatal )?(error|warning): (.*)$/i;
const LINKER_ERROR = /^(undefined reference to .*|multiple definition of [^;]*)/;
const MAKE_ERROR = /^\*\*\* (.*?)(?:\s+Stop\.)?$/;

export interface CompilerOutput {
  problems: Problem[];
  compiled: string[];
}

/** Reads what make printed in `folder`. Messages that name no existing file are left out. */
export function parseCompilerOutput(output: string, folder: string): CompilerOutput {
  const folders = [folder];
  const problems = new Map<string, Problem>();
  const compiled: string[] = [];
  for (const line of output.split(/\r?\n/)) {
    if (line.length > MAX_LINE_LENGTH) continue;
    const [, change, changedFolder] = FOLDER_CHANGE.exec(line) ?? [];
    if (change === 'Entering') folders.push(changedFolder);
    else if (change && folders.length > 1) folders.pop();
    const current = folders[folders.length - 1];
    const problem = parseProblem(line, current);
    if (problem && problems.size < MAX_PROBLEMS) problems.set(JSON.stringify(problem), problem);
    const source = COMPILE_COMMAND.exec(line)?.[1];
    if (source) compiled.push(resolve(current, source));
  }
  return { problems: [...problems.values()], compiled };
}

function parseProblem(text: string, folder: string): Problem | undefined {
  const [, path, line, column, rest] = LOCATED.exec(text.replace(LINKER_PREFIX, '')) ?? [];
  if (!path) return undefined;
  const [, severity, labelled] = WITH_SEVERITY.exec(rest) ?? [];
  const message = labelled ?? (LINKER_ERROR.exec(rest) ?? MAKE_ERROR.exec(rest))?.[1];
  const file = message && locateSource(folder, path);
  if (!file) return undefined;
  return {
    file,
    line: Number(line),
    ...(column && { column: Number(column) }),
    severity: severity?.toLowerCase() === 'warning' ? 'warning' : 'error',
    message,
  };
}

/** The linker takes paths from debug information, which may name another machine's folders. */
export function locateSource(folder: string, path: string): string | undefined {
  const paths = [path, path.slice(Math.max(path.indexOf('../'), 0)), basename(path)];
  return paths.map((candidate) => resolve(folder, candidate)).find(existsSync);
}

/** The most telling line of a failure that points at no source line. */
export function firstErrorLine(output: string): string | undefined {
  const lines = output.split(/\r?\n/).filter((line) => !/warning|NOTE:|\s-o\s/.test(line));
  const telling = /error|undefined|multiple def|too big|not found|No such|No rule|cannot|denied/i;
  return (lines.find((line) => telling.test(line)) ?? lines.findLast(Boolean))?.slice(0, 300);
}
