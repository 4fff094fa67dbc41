import { bare, namedMembers } from '../../debug-info/c-type';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import { DW_TAG } from '../../debug-info/dwarf/constants';
import type { Entry } from '../../debug-info/dwarf/entry';
import { Unavailable } from '../../debug-info/dwarf/location';
import type { Unit } from '../../debug-info/dwarf/unit';
import { pathEndsWith } from '../../debug-info/recorded-path';
import { UserError } from '../../pintos/user-error';
import type { FrameContext } from '../values/frame-context';
import { REGISTER_NAMES } from '../values/registers';
import { BUILT_IN_FUNCTIONS } from './built-in-functions';
import { Evaluator } from './evaluator';
import { CONSTANTS, isTypeName } from './names';
import { TYPE_KEYWORDS } from './parse-type';
import { parseExpression } from './parse';
import { MAX_EXPRESSION_LENGTH } from './tokens';

const MAX_COMPLETIONS = 1000;

type CompletionKind = 'variable' | 'field' | 'function' | 'value' | 'keyword' | 'class';

export interface Completion {
  readonly label: string;
  readonly kind: CompletionKind;
  /** The text to replace, counted from 0. */
  readonly start: number;
  readonly length: number;
}

type Offer = readonly [label: string, kind: CompletionKind];

const PLAIN_TAGS = new Map<number, CompletionKind>([
  [DW_TAG.variable, 'variable'],
  [DW_TAG.subprogram, 'function'],
  [DW_TAG.enumerator, 'value'],
  [DW_TAG.typedef, 'class'],
]);
const TAGS_BY_KEYWORD = new Map<string, number>([
  ['struct', DW_TAG.structure_type],
  ['union', DW_TAG.union_type],
  ['enum', DW_TAG.enumeration_type],
]);

/** What can follow at `cursor`, nearest scope first. Half-written input gives none, never an error. */
export function completeExpression(
  text: string,
  cursor: number,
  frame: FrameContext,
): Completion[] {
  const typed = text.slice(0, cursor);
  if (typed.length > MAX_EXPRESSION_LENGTH) return [];
  const word = /\$?\w*$/.exec(typed)?.[0] ?? '';
  const start = typed.length - word.length;
  const completions = new Map<string, Completion>();
  try {
    for (const [label, kind] of offers(typed.slice(0, start).trimEnd(), word, frame)) {
      if (!label.startsWith(word) || completions.has(label)) continue;
      completions.set(label, { label, kind, start, length: word.length });
    }
  } catch (error) {
    const expected = [UserError, DebugInfoError, Unavailable];
    if (!expected.some((kind) => error instanceof kind)) throw error;
  }
  return [...completions.values()].slice(0, MAX_COMPLETIONS);
}

function offers(before: string, word: string, frame: FrameContext): Offer[] {
  if (word.startsWith('$')) return REGISTER_NAMES.map((name) => [`$${name}`, 'variable']);
  const access = /(\.|->)$/.exec(before);
  if (access) return memberOffers(lastOperand(before.slice(0, access.index).trimEnd()), frame);

  const units = frame.modules.flatMap((info) => info.dwarf.units);
  const file = /([\w/-]+\.c)'?\s*::$/.exec(before)?.[1];
  if (file)
    return namesIn(
      units.filter((unit) => pathEndsWith(unit.path, file)),
      plainKind,
    );
  const tag = TAGS_BY_KEYWORD.get(/\w*$/.exec(before)?.[0] ?? '');
  if (tag) return namesIn(units, (entry) => (entry.tag === tag ? 'class' : undefined));

  const all = (names: Iterable<string>, kind: CompletionKind): Offer[] =>
    Array.from(names, (name) => [name, kind]);
  const locals = frame.modules.at(0)?.variablesAt(frame.pc, frame.inlineDepth) ?? [];
  return [
    ...all(
      locals.map(({ name }) => name),
      'variable',
    ),
    ...all([...BUILT_IN_FUNCTIONS.keys(), 'list_entry', 'hash_entry', 'offsetof'], 'function'),
    ...all(CONSTANTS.keys(), 'value'),
    ...all([...TYPE_KEYWORDS, 'sizeof'], 'keyword'),
    ...namesIn(units, plainKind).sort(
      ([, a], [, b]) => Number(b === 'variable') - Number(a === 'variable'),
    ),
  ];
}

function plainKind(entry: Entry): CompletionKind | undefined {
  return PLAIN_TAGS.get(entry.tag);
}

function namesIn(units: Unit[], kindOf: (entry: Entry) => CompletionKind | undefined): Offer[] {
  return units.flatMap((unit) =>
    [...unit.names].flatMap(([name, entries]): Offer[] => {
      const kind = entries.map(kindOf).find(Boolean);
      return kind ? [[name, kind]] : [];
    }),
  );
}

function memberOffers(operand: string, frame: FrameContext): Offer[] {
  const tree = parseExpression(operand, (name) => isTypeName(name, frame));
  const type = bare(new Evaluator(frame, 'read').unevaluated(tree).type);
  const owner = type.kind === 'pointer' ? type.target : type.kind === 'array' ? type.element : type;
  return namedMembers(owner).map(({ name = '' }) => [name, 'field']);
}

/** The end of `text` that a following `.` or `->` applies to. */
function lastOperand(text: string): string {
  let start = text.length;
  for (let depth = 0; start > 0; start--) {
    const character = text[start - 1];
    if (')]'.includes(character)) {
      // A name right after a parenthesis is the operand of a cast.
      if (depth === 0 && /[\w$]/.test(text[start] ?? '')) break;
      depth++;
    } else if ('(['.includes(character)) {
      if (depth-- === 0) break;
    } else if (depth === 0 && text.endsWith('->', start)) start--;
    else if (depth === 0 && text.endsWith('::', start)) start--;
    else if (depth === 0 && !/[\w$.']/.test(character)) break;
  }
  return text.slice(start);
}
