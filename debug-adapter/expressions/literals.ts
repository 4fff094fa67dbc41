import { UserError } from '../../pintos/user-error';
import {
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  isSigned,
  LONG_DOUBLE,
  LONG_LONG,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
} from '../values/built-in-types';
import type { Expression } from './syntax-tree';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const FLOATING = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([fl]?)$/;
const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }));

/** A number with the first type that holds it (C11 6.4.4). */
export function numberLiteral(written: string): Expression {
  const text = written.toLowerCase();
  const floating = FLOATING.exec(text);
  if (floating) {
    const type = { f: FLOAT, l: LONG_DOUBLE }[floating[2]] ?? DOUBLE;
    return { kind: 'float', value: Number(floating[1]), type };
  }
  const [, digits, suffix] = INTEGER.exec(text) ?? [];
  if (digits === undefined) throw new UserError(`"${written}" is not a number.`);
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const isDecimal = !digits.startsWith('0');
  const type = [INT, UNSIGNED, LONG_LONG, UNSIGNED_LONG_LONG].find((candidate) => {
    const signed = isSigned(candidate);
    if (suffix.includes('u') ? signed : isDecimal && candidate === UNSIGNED) return false;
    if (suffix.includes('ll') && candidate.size < LONG_LONG.size) return false;
    return value < 1n << BigInt(candidate.size * 8 - Number(signed));
  });
  if (!type) throw new UserError(`${written} does not fit in 64 bits.`);
  return { kind: 'integer', value, type };
}

export function characterLiteral(quoted: string): Expression {
  const bytes = unquote(quoted);
  if (bytes.length !== 1) {
    throw new UserError(`${quoted} is not one character. Write a string in double quotes.`);
  }
  return { kind: 'integer', value: BigInt(bytes[0]), type: CHAR };
}

export function stringLiteral(quoted: string): Expression {
  return { kind: 'string', bytes: Uint8Array.from([...unquote(quoted), 0]) };
}

function unquote(quoted: string): number[] {
  const parts = quoted
    .slice(1, -1)
    .matchAll(/\\x([\da-fA-F]{1,2})|\\([0-7]{1,3})|\\(.)|([^\\]+)/gsu);
  return [...parts].flatMap(([, hexadecimal, octal, escaped, plain]) => {
    if (hexadecimal) return parseInt(hexadecimal, 16);
    if (octal) return parseInt(octal, 8) & 0xff;
    return ESCAPES.get(escaped) ?? [...new TextEncoder().encode(escaped ?? plain)];
  });
}
