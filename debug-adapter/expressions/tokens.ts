import { UserError } from '../../pintos/user-error';

export const MAX_EXPRESSION_LENGTH = 2000;
const MAX_NESTING = 100;

const KINDS = ['file', 'number', 'name', 'register', 'character', 'string', 'symbol'] as const;
const TOKEN = new RegExp(
  [
    /(?<file>'[^']+'(?=\s*::)|[\p{L}_][\p{L}\w/-]*\.[chS](?=\s*::))/u,
    /(?<number>0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*)/u,
    /(?<name>[\p{L}_][\p{L}\w$]*)/u,
    /(?<register>\$\w*)/u,
    /(?<character>'(?:\\.|[^\\'])*')/u,
    /(?<string>"(?:\\.|[^\\"])*")/u,
    /(?<symbol>->|::|\.\.\.|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^=!<>])=?|[~?:.,()[\]@])/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);

export interface Token {
  readonly kind: (typeof KINDS)[number] | 'end';
  readonly text: string;
}

const END: Token = { kind: 'end', text: '' };

function tokenize(text: string): Token[] {
  if (text.length > MAX_EXPRESSION_LENGTH) {
    throw new UserError(`The expression is longer than ${MAX_EXPRESSION_LENGTH} characters.`);
  }
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length;) {
    if (/\s/.test(text[offset])) {
      offset++;
      continue;
    }
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(text);
    const kind = KINDS.find((name) => match?.groups?.[name] !== undefined);
    if (!match || !kind) {
      const [character] = text.slice(offset);
      if (`"'`.includes(character)) throw new UserError(`A closing ${character} is missing.`);
      throw new UserError(`"${character}" cannot be part of a C expression.`);
    }
    tokens.push({ kind, text: match[0] });
    offset += match[0].length;
  }
  return tokens;
}

/** The tokens of one expression, and a place among them. */
export class TokenStream {
  private readonly tokens: Token[];
  private index = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = tokenize(text);
  }

  peek(ahead = 0): Token {
    return this.tokens.at(this.index + ahead) ?? END;
  }

  next(): Token {
    return this.tokens.at(this.index++) ?? END;
  }

  accept(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  name(what: string): string {
    if (this.peek().kind !== 'name') throw this.expected(what);
    return this.next().text;
  }

  expected(what: string): UserError {
    const { kind, text } = this.peek();
    return new UserError(`Expected ${what} ${kind === 'end' ? 'at the end' : `before "${text}"`}.`);
  }

  nested<T>(parse: () => T): T {
    if (++this.depth > MAX_NESTING) {
      throw new UserError(`The expression is nested more than ${MAX_NESTING} levels deep.`);
    }
    const result = parse();
    this.depth--;
    return result;
  }
}
