import { errors } from '../errors';

export type PutAttribute = string | { from: string; as?: string };

/** A launch configuration; docs/launch.md describes each attribute. */
export interface LaunchAttributes {
  cwd?: string;
  kernel?: string;
  program?: string;
  args?: string | string[];
  test?: string;
  command?: string;
  put?: PutAttribute | PutAttribute[];
  disk?: string;
  kernelArgs?: string | string[];
  memory?: number;
  input?: string;
  seed?: number;
  build?: boolean | string;
  sourceMap?: Record<string, string>;
  stopOnEntry?: boolean;
  /** Stops in the handler of this system call of the run, counted from 1. */
  stopAtSyscall?: number;
  noDebug?: boolean;
  /** The file that is open in the editor, from which `program` and `kernel` can follow. */
  activeFile?: string;
  /** In MB. */
  historyMemory?: number;
  clockHz?: number;
  hexadecimal?: boolean;
  /** Turns kinds of diagnosis off, as in `{ "leak": false }`. */
  diagnoses?: Record<string, boolean>;
  /** Asks for `pintos/build` events in place of the build's text. */
  buildEvents?: boolean;
}

type Rule = [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isFlag = (value: unknown): boolean => typeof value === 'boolean';
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isWord = (value: unknown): boolean => isText(value) || typeof value === 'number';
const isPut = (value: unknown): boolean =>
  isText(value) || (isRecord(value) && isText(value.from) && isText(value.as ?? ''));

const TEXT: Rule = ['a string', isText];
const FLAG: Rule = ['true or false', isFlag];
const WORDS: Rule = ['a string or a list of strings', (value) => [value].flat().every(isWord)];

function wholeNumber(least: number, most: number): Rule {
  return [
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  ];
}

function recordOf(expected: string, accepts: Rule[1]): Rule {
  return [expected, (value) => isRecord(value) && Object.values(value).every(accepts)];
}

const RULES: Record<keyof LaunchAttributes, Rule> = {
  cwd: TEXT,
  kernel: TEXT,
  program: TEXT,
  args: WORDS,
  test: TEXT,
  command: TEXT,
  put: ['a list of paths or of { "from", "as" }', (value) => [value].flat().every(isPut)],
  disk: TEXT,
  kernelArgs: WORDS,
  memory: ['a number of MB', (value) => typeof value === 'number' && value > 0],
  input: TEXT,
  seed: wholeNumber(0, 0xffffffff),
  build: ['true, false or a command', (value) => isFlag(value) || isText(value)],
  sourceMap: recordOf('an object that maps folders to folders', isText),
  stopOnEntry: FLAG,
  stopAtSyscall: wholeNumber(1, Number.MAX_SAFE_INTEGER),
  noDebug: FLAG,
  activeFile: TEXT,
  historyMemory: wholeNumber(16, 4096),
  clockHz: wholeNumber(1_000_000, 2_000_000_000),
  hexadecimal: FLAG,
  diagnoses: recordOf('an object that maps kinds to true or false', isFlag),
  buildEvents: FLAG,
};

/** Editors add attributes of their own, so unknown ones pass. Null and "" count as absent. */
export function readAttributes(configuration: object): LaunchAttributes {
  const given = Object.entries(configuration as Record<string, unknown>).filter(
    ([name, value]) => Object.hasOwn(RULES, name) && (value ?? '') !== '',
  );
  for (const [name, value] of given) {
    const [expected, accepts] = RULES[name as keyof LaunchAttributes];
    if (!accepts(value)) throw errors.badAttribute(name, expected);
  }
  const attributes: LaunchAttributes = Object.fromEntries(given);
  const ways = (['command', 'test', 'program'] as const).filter((name) => attributes[name]);
  if (ways.length > 1) throw errors.conflictingAttributes(ways[0], ways[1]);
  return attributes;
}
