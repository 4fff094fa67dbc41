import { type CType, VOID } from '../../debug-info/c-type';
import { UserError } from '../../pintos/user-error';
import * as types from '../values/built-in-types';
import { numberLiteral } from './literals';
import type { TypeSyntax } from './syntax-tree';
import type { TokenStream } from './tokens';

const QUALIFIERS = new Set(['const', 'volatile', 'restrict']);
const TAGS = ['struct', 'union', 'enum'] as const;
const MAX_DERIVATIONS = 32;

/** By their words in alphabetical order, without a needless `int` or `signed`. */
const BUILT_IN = new Map<string, CType>([
  ['', types.INT],
  ['void', VOID],
  ['_Bool', types.BOOL],
  ['char', types.CHAR],
  ['char signed', types.SIGNED_CHAR],
  ['char unsigned', types.UNSIGNED_CHAR],
  ['short', types.SHORT],
  ['short unsigned', types.UNSIGNED_SHORT],
  ['unsigned', types.UNSIGNED],
  ['long', types.LONG],
  ['long unsigned', types.UNSIGNED_LONG],
  ['long long', types.LONG_LONG],
  ['long long unsigned', types.UNSIGNED_LONG_LONG],
  ['float', types.FLOAT],
  ['double', types.DOUBLE],
  ['double long', types.LONG_DOUBLE],
]);
const TYPE_WORDS = new Set([...BUILT_IN.keys(), 'int'].flatMap((key) => key.match(/\w+/g) ?? []));

export const TYPE_KEYWORDS: ReadonlySet<string> = new Set([...TYPE_WORDS, ...TAGS, ...QUALIFIERS]);

type Derivation = (type: TypeSyntax) => TypeSyntax;

/** Parses a type name (C11 6.7.7). Qualifiers change no value, and are dropped. */
export function parseType(tokens: TokenStream): TypeSyntax {
  const specified = parseSpecifiers(tokens);
  const derivations = parseDeclarator(tokens);
  if (derivations.length > MAX_DERIVATIONS) throw new UserError('The type is nested too deeply.');
  return derivations.reduce((type, derive) => derive(type), specified);
}

function skipQualifiers(tokens: TokenStream): void {
  while (QUALIFIERS.has(tokens.peek().text)) tokens.next();
}

function parseSpecifiers(tokens: TokenStream): TypeSyntax {
  skipQualifiers(tokens);
  if (!TYPE_WORDS.has(tokens.peek().text)) {
    const tag = TAGS.find((word) => tokens.accept(word)) ?? 'typedef';
    const name = tokens.name('the name of a type');
    skipQualifiers(tokens);
    return { kind: 'named', tag, name };
  }
  const words: string[] = [];
  for (; TYPE_WORDS.has(tokens.peek().text); skipQualifiers(tokens)) words.push(tokens.next().text);
  const needed = words.filter(
    (word) => word !== 'int' && (word !== 'signed' || words.includes('char')),
  );
  const type = BUILT_IN.get(needed.sort().join(' '));
  if (!type) throw new UserError(`"${words.join(' ')}" is not a type.`);
  return { kind: 'built-in', type };
}

/** The steps from the specified type to the declared one, in the order they apply. */
function parseDeclarator(tokens: TokenStream): Derivation[] {
  const pointers: Derivation[] = [];
  for (; tokens.accept('*'); skipQualifiers(tokens)) {
    pointers.push((target) => ({ kind: 'pointer', target }));
  }
  let inner: Derivation[] = [];
  if (tokens.peek().text === '(' && tokens.peek(1).text === '*') {
    tokens.next();
    inner = tokens.nested(() => parseDeclarator(tokens));
    tokens.expect(')');
  }
  const suffixes: Derivation[] = [];
  for (;;) {
    if (tokens.accept('[')) suffixes.unshift(parseArraySuffix(tokens));
    else if (tokens.accept('(')) suffixes.unshift(tokens.nested(() => parseParameters(tokens)));
    else return [...pointers, ...suffixes, ...inner];
  }
}

function parseArraySuffix(tokens: TokenStream): Derivation {
  const length = tokens.peek().kind === 'number' ? numberLiteral(tokens.next().text) : undefined;
  tokens.expect(']');
  if (length && (length.kind !== 'integer' || length.value >= 2n ** 32n)) {
    throw new UserError('The length of an array must be a 32-bit integer.');
  }
  return (element) => ({ kind: 'array', element, count: length && Number(length.value) });
}

function parseParameters(tokens: TokenStream): Derivation {
  const parameters: TypeSyntax[] = [];
  let variadic = tokens.peek().text === ')';
  if (tokens.peek().text === 'void' && tokens.peek(1).text === ')') tokens.next();
  else if (!variadic) {
    do {
      variadic = tokens.accept('...');
      if (!variadic) parameters.push(parseType(tokens));
    } while (!variadic && tokens.accept(','));
  }
  tokens.expect(')');
  return (returns) => ({ kind: 'function', returns, parameters, variadic });
}
