// Finds both ends of a system call in the sources as they are now, built or not.
import { join, sep } from 'node:path';
import { onlyCode } from './code-text';
import { sideOf } from './sides';
import { readSourceText, sourceFilesIn } from './source-files';

/** Counted from 0, as editors do. */
export interface TextPlace {
  line: number;
  column: number;
  length: number;
}

export interface SourcePlace extends TextPlace {
  file: string;
}

export interface HandlerPlace extends SourcePlace {
  /** False where the kernel never names the call, and the place is `syscall_handler` itself. */
  handled: boolean;
}

/** The first place outside comments and strings where a pattern's first group matches. */
function search(text: string, pattern: string): TextPlace | undefined {
  const code = onlyCode(text);
  const range = new RegExp(pattern, 'd').exec(code)?.indices?.[1];
  if (!range) return undefined;
  const before = code.slice(0, range[0]).split('\n');
  const line = before.length - 1;
  return { line, column: before[line].length, length: range[1] - range[0] };
}

/** `name` is a C identifier. */
export function findFunction(text: string, name: string): TextPlace | undefined {
  return search(text, `\\b(${name})\\s*\\([^(){};]*\\)\\s*\\{`);
}

export function wrappersFile(root: string): string {
  return join(root, 'lib', 'user', 'syscall.c');
}

export function findWrapper(root: string, name: string): SourcePlace | undefined {
  const file = wrappersFile(root);
  const place = findFunction(readSourceText(file), name);
  return place && { file, ...place };
}

/** Where the kernel acts on a constant such as SYS_WRITE: by `case`, by table or by `if`. */
export function findHandler(root: string, constant: string): HandlerPlace | undefined {
  const rank = (file: string): number =>
    Number(!file.includes(`${sep}userprog${sep}`)) * 2 + Number(!file.endsWith('syscall.c'));
  const sources = sourceFilesIn(root)
    .filter((file) => file.endsWith('.c') && sideOf(root, file) === 'kernel')
    .sort((first, second) => rank(first) - rank(second))
    .map((file) => ({ file, text: readSourceText(file) }));
  const uses = [
    `\\bcase\\s+(${constant})\\b`,
    `\\[\\s*(${constant})\\s*\\]`,
    `\\b(${constant})\\b`,
  ];
  for (const { file, text } of sources.filter((source) => source.text.includes(constant))) {
    for (const pattern of uses) {
      const place = search(text, pattern);
      if (place) return { file, ...place, handled: true };
    }
  }
  for (const { file, text } of sources) {
    const place = findFunction(text, 'syscall_handler');
    if (place) return { file, ...place, handled: false };
  }
  return undefined;
}
