import { UsageError } from '../user-error';

export interface ShellCommand {
  words: string[];
  /** The file after `<`. */
  input?: string;
  /** The file after `>`, or the one that the output is piped to with `tee`. */
  output?: string;
}

interface Token {
  text: string;
  isOperator: boolean;
}

const MAX_LENGTH = 1 << 16;
const OPERATOR = /\d?>&\d|&>>?|\d?>>?|<|&&|\|\||[|;&\n]/y;
/** Word processors curl quotes, and not always in matching pairs. */
const CLOSING_QUOTES: Record<string, string> = {
  "'": "'",
  '"': '"',
  '‘': "’‘'",
  '’': "’‘'",
  '“': '”“"',
  '”': '”“"',
  '„': '”“"',
};

/** Splits a list such as `cd build && pintos -- -q`, typed or pasted. Nothing is expanded. */
export function splitCommands(text: string): ShellCommand[] {
  const commands: ShellCommand[] = [{ words: [] }];
  const tokens = tokenize(text);
  let piped: ShellCommand | undefined;
  for (let index = 0; index < tokens.length; index++) {
    const { text: token, isOperator } = tokens[index];
    const command = commands[commands.length - 1];
    if (!isOperator) {
      if (!piped) command.words.push(token);
      else if (piped.words.push(token) > 1 && piped.words[0] === 'tee') command.output = token;
    } else if (token === '|') piped = { words: [] };
    else if (!/[<>]/.test(token)) {
      piped = undefined;
      commands.push({ words: [] });
    } else if (!token.includes('>&')) {
      const file = tokens.at(++index);
      if (!file || file.isOperator) throw new UsageError(`A file name must follow ${token}.`);
      if (token === '<') command.input = file.text;
      else if (!token.startsWith('2')) command.output = file.text;
    }
  }
  return commands.filter((command) => command.words.length > 0);
}

function tokenize(pasted: string): Token[] {
  if (pasted.length > MAX_LENGTH) {
    throw new UsageError(`The command line is longer than ${MAX_LENGTH} characters; shorten it.`);
  }
  const text = pasted
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\r\n?/g, '\n')
    .replace(/\\[ \t]*\n/g, '');
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    OPERATOR.lastIndex = at;
    const operator = OPERATOR.exec(text)?.[0];
    if (operator) {
      tokens.push({ text: operator, isOperator: true });
      at += operator.length;
    } else if (text[at] === '#') at += /^.*/.exec(text.slice(at))![0].length;
    // A continuation that was pasted into a one-line field is a backslash between two spaces.
    else if (/^(\s|\\\s|\\$)/.test(text.slice(at, at + 2))) at++;
    else {
      const { word, end } = readWord(text, at);
      tokens.push({ text: word, isOperator: false });
      at = end;
    }
  }
  return tokens;
}

function readWord(text: string, start: number): { word: string; end: number } {
  const dashes = /^[\u2010-\u2015\u2212]+/.exec(text.slice(start, start + 2))?.[0] ?? '';
  let at = start + dashes.length;
  let word = '';
  let closers: string | undefined;
  for (; at < text.length; at++) {
    const character = text[at];
    if (closers) {
      if (closers.includes(character)) closers = undefined;
      else if (character === '\\' && closers.includes('"') && /["\\$`]/.test(text[at + 1] ?? '')) {
        word += text[++at];
      } else word += character;
    } else if (/[\s<>|;&]/.test(character)) break;
    else if (character === '\\') word += text[++at] ?? '';
    else if (character in CLOSING_QUOTES) closers = CLOSING_QUOTES[character];
    else word += character;
  }
  if (closers) throw new UsageError(`The quote in ${text.slice(start)} is never closed.`);
  return { word: hyphensFor(dashes, word) + word, end: at };
}

/** Typesetting turns both `-` and `--` into one long dash; only a short flag has a single one. */
function hyphensFor(dashes: string, rest: string): string {
  if (dashes.length !== 1) return '-'.repeat(dashes.length);
  const isLongDash = dashes === '\u2013' || dashes === '\u2014';
  return isLongDash && (rest === '' || /^[a-z][a-z-]{2}/.test(rest)) ? '--' : '-';
}
