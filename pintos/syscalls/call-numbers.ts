import { withoutComments, withoutDirectives } from './c-text';

export type CallNumbers = Map<string, number>;

/** Enumerators that count the calls and are not calls themselves. */
const COUNTERS = /^SYS_(NUMBER_OF_CALLS|CNT|COUNT|MAX|LAST|END|NUM)$/;

export function isCallConstant(name: string): boolean {
  return name.startsWith('SYS_') && !COUNTERS.test(name);
}

/** Reads the `SYS_` names of lib/syscall-nr.h, whether enumerators or macros. */
export function parseCallNumbers(header: string): CallNumbers {
  const code = withoutComments(header);
  const known: CallNumbers = new Map();
  for (const [, name, text] of code.matchAll(/^[ \t]*#[ \t]*define[ \t]+(\w+)[ \t]+(.+)$/gm)) {
    const value = sumOf(text, known);
    if (Number.isSafeInteger(value)) known.set(name, value);
  }
  for (const [, body] of withoutDirectives(code).matchAll(/\benum\b[\w\s]{0,99}\{([^{}]*)\}/g)) {
    let next = 0;
    for (const item of body.split(',')) {
      const [name, text] = item.split('=').map((part) => part.trim()) as [string, string?];
      if (!/^\w+$/.test(name)) continue;
      if (text !== undefined) next = sumOf(text, known);
      if (Number.isSafeInteger(next)) known.set(name, next);
      next++;
    }
  }
  return new Map([...known].filter(([name]) => isCallConstant(name)));
}

/** NaN for anything but a sum of numbers and earlier names: no number beats a wrong one. */
function sumOf(expression: string, known: CallNumbers): number {
  let sum = 0;
  for (const part of expression.replace(/[()]/g, '').split('+')) {
    const term = part.trim();
    const digits = /^(0x[0-9a-f]+|\d+)[ul]*$/i.exec(term)?.[1];
    if (digits === undefined) sum += known.get(term) ?? NaN;
    else sum += /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  }
  return sum;
}
