import { readFileSync } from 'node:fs';

/** A Makefile's lines with continuations joined and comments removed; none if it is missing. */
export function readMakefileLines(path: string): string[] {
  try {
    return readFileSync(path, 'utf8')
      .replace(/\\\r?\n/g, ' ')
      .split(/\r?\n/)
      .map((line) => line.replace(/#.*/, '').trimEnd());
  } catch {
    return [];
  }
}

/** The `NAME_SRC = a.c b.c` lines, in which Pintos lists the sources of every part. */
export function readSourceLists(path: string): Map<string, string[]> {
  const lists = new Map<string, string[]>();
  for (const line of readMakefileLines(path)) {
    const [, name, files] = /^\s*([^\s=]+)_SRC\s*[:+?]?=(.*)/.exec(line) ?? [];
    if (name) lists.set(name, [...(lists.get(name) ?? []), ...(files.match(/\S+/g) ?? [])]);
  }
  return lists;
}
