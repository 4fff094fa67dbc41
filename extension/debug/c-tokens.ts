export interface Token {
  text: string;
  start: number;
  end: number;
}

const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/;
const LITERAL = /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/;
const WORD_OR_OPERATOR = /\w+|->|\+\+|--|&&|\|\||<<|>>|[=!<>]=|\S/;
const TOKEN = new RegExp([COMMENT, LITERAL, WORD_OR_OPERATOR].map((r) => r.source).join('|'), 'g');
const KEYWORDS = new Set(
  `auto bool break case char const continue default do double else enum extern float for goto if
  inline int long register return short signed sizeof static struct switch typedef union unsigned
  void volatile while`.split(/\s+/),
);

/** Splits C source, which need not compile, into tokens. Comments are dropped. */
export function tokenize(source: string): Token[] {
  return [...source.matchAll(TOKEN)]
    .filter(([text]) => !/^\/[*/]/.test(text))
    .map(({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
}

export function isName(token: Token | undefined): boolean {
  return token !== undefined && /^[A-Za-z_]/.test(token.text) && !KEYWORDS.has(token.text);
}

export function isMemberAccess(token: Token | undefined): boolean {
  return token?.text === '.' || token?.text === '->';
}
