import { isMemberAccess, isName, type Token, tokenize } from './c-tokens';

const OPENERS: Record<string, string | undefined> = { '(': ')', '[': ']' };
const CLOSERS: Record<string, string | undefined> = { ')': '(', ']': '[' };
const TYPE_WORD = /^(void|char|short|int|long|unsigned|signed|bool|const|struct|union|enum|\w+_t)$/;
const SIDE_EFFECTS = ['=', '++', '--'];

/**
 * The whole C expression that a place in a line stands for: `f->esp` on `esp`, `argv[i]` on a
 * bracket, `*(int *) f->esp` on the first star or the cast.
 */
export function expressionAt(
  line: string,
  column: number,
): [start: number, end: number] | undefined {
  const tokens = tokenize(line);
  const index = tokens.findIndex(({ start, end }) => start <= column && column < end);
  const span = index < 0 ? undefined : new LineOfC(tokens).spanAt(index);
  if (!span || !tokens[span[0]] || !tokens[span[1]] || span[0] > span[1]) return undefined;
  const inside = tokens.slice(span[0], span[1] + 1);
  if (inside.some(({ text }) => SIDE_EFFECTS.includes(text))) return undefined;
  return [tokens[span[0]].start, tokens[span[1]].end];
}

/** Works on token indices; -1 or one past the last token stands for "none". */
class LineOfC {
  constructor(private readonly tokens: Token[]) {}

  spanAt(index: number): [first: number, last: number] | undefined {
    const cast = this.castAround(index);
    if (cast >= 0) return [cast, this.operandEnd(cast)];
    const text = this.text(index);
    if (isName(this.tokens[index])) return [this.chainStart(index), index];
    if (isMemberAccess(this.tokens[index])) return [this.chainStart(index + 1), index + 1];
    if (CLOSERS[text]) return [this.chainStart(index), index];
    if (OPENERS[text]) return [this.chainStart(this.partner(index)), this.partner(index)];
    const unary = text === 'sizeof' || ('*&'.includes(text) && !this.endsOperand(index - 1));
    return unary ? [index, this.operandEnd(index)] : undefined;
  }

  private text(index: number): string {
    return this.tokens[index]?.text ?? '';
  }

  private partner(index: number): number {
    const text = this.text(index);
    const [other, step] = OPENERS[text] ? [OPENERS[text], 1] : [CLOSERS[text], -1];
    for (let at = index, depth = 0; this.tokens[at]; at += step) {
      if (this.text(at) === text) depth++;
      else if (this.text(at) === other && --depth === 0) return at;
    }
    return step > 0 ? this.tokens.length : -1;
  }

  private isCast(open: number): boolean {
    if (this.text(open) !== '(' || isName(this.tokens[open - 1])) return false;
    if (this.text(open - 1) === 'sizeof') return false;
    return TYPE_WORD.test(this.text(open + 1)) || this.text(this.partner(open) - 1) === '*';
  }

  private castAround(index: number): number {
    return this.tokens.findIndex(
      (_, open) => open <= index && this.isCast(open) && index <= this.partner(open),
    );
  }

  /** Whether a `*` or `&` after this token is binary, or part of a declaration. */
  private endsOperand(index: number): boolean {
    const text = this.text(index);
    if (text === ')') return !this.isCast(this.partner(index));
    return text === ']' || (/^\w/.test(text) && !['return', 'sizeof', 'else'].includes(text));
  }

  /** The start of `a.b[i]->c`, given its last token. */
  private chainStart(last: number): number {
    const text = this.text(last);
    if (!CLOSERS[text]) {
      return isMemberAccess(this.tokens[last - 1]) ? this.chainStart(last - 2) : last;
    }
    const open = this.partner(last);
    const continues = text === ']' || isName(this.tokens[open - 1]);
    return open > 0 && continues ? this.chainStart(open - 1) : open;
  }

  /** The end of a unary expression, given its first token. */
  private operandEnd(first: number): number {
    if (this.isCast(first)) return this.operandEnd(this.partner(first) + 1);
    if (/^([-*&!~]|sizeof)$/.test(this.text(first))) return this.operandEnd(first + 1);
    let last = this.text(first) === '(' ? this.partner(first) : first;
    for (;;) {
      if (isMemberAccess(this.tokens[last + 1])) last += 2;
      else if (OPENERS[this.text(last + 1)]) last = this.partner(last + 1);
      else return last;
    }
  }
}
