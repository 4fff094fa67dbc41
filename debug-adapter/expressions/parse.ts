import { UserError } from '../../pintos/user-error';
import { characterLiteral, numberLiteral, stringLiteral } from './literals';
import { parseType, TYPE_KEYWORDS } from './parse-type';
import type { Expression, TypeSyntax, UnaryOperator } from './syntax-tree';
import { TokenStream } from './tokens';

/** Loosest first. `@` is GDB's "this many objects from here". */
const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '@', '+ -', '* / %'].flatMap(
    (level, rank) => level.split(' ').map((operator) => [operator, rank] as const),
  ),
);
const UNARY_OPERATORS: readonly UnaryOperator[] = ['-', '+', '!', '~', '*', '&'];
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;

/** `isTypeName` settles what C's grammar leaves open, such as `(name) * x`. */
export function parseExpression(text: string, isTypeName: (name: string) => boolean): Expression {
  const tokens = new TokenStream(text);
  const expression = new Parser(tokens, isTypeName).assignment();
  if (tokens.peek().kind !== 'end') throw tokens.expected('an operator');
  return expression;
}

class Parser {
  constructor(
    private readonly tokens: TokenStream,
    private readonly isTypeName: (name: string) => boolean,
  ) {}

  assignment(): Expression {
    return this.tokens.nested(() => {
      const target = this.conditional();
      const match = ASSIGNMENT.exec(this.tokens.peek().text);
      if (!match) return target;
      this.tokens.next();
      return { kind: 'assignment', operator: match[1], target, source: this.assignment() };
    });
  }

  private conditional(): Expression {
    const condition = this.binary(0);
    if (!this.tokens.accept('?')) return condition;
    const whenTrue = this.assignment();
    this.tokens.expect(':');
    const whenFalse = this.tokens.nested(() => this.conditional());
    return { kind: 'conditional', condition, whenTrue, whenFalse };
  }

  private binary(lowestRank: number): Expression {
    let left = this.unary();
    for (;;) {
      const operator = this.tokens.peek().text;
      const rank = PRECEDENCE.get(operator);
      if (rank === undefined || rank < lowestRank) return left;
      this.tokens.next();
      left = { kind: 'binary', operator, left, right: this.binary(rank + 1) };
    }
  }

  private unary(): Expression {
    const { tokens } = this;
    const operand = (): Expression => tokens.nested(() => this.unary());
    this.refuseIncrement();
    const operator = UNARY_OPERATORS.find((symbol) => tokens.accept(symbol));
    if (operator) return { kind: 'unary', operator, operand: operand() };
    if (tokens.accept('sizeof')) {
      if (this.atParenthesisedType())
        return { kind: 'sizeof-type', type: this.typeInParentheses() };
      return { kind: 'sizeof', operand: operand() };
    }
    if (!this.atParenthesisedType()) return this.postfix();
    return { kind: 'cast', type: this.typeInParentheses(), operand: operand() };
  }

  /** Where only a cast can be meant, an unknown name is then reported as an unknown type. */
  private atParenthesisedType(): boolean {
    const { tokens } = this;
    const first = tokens.peek(1);
    if (tokens.peek().text !== '(' || first.kind !== 'name') return false;
    if (TYPE_KEYWORDS.has(first.text)) return true;
    if (tokens.peek(2).text === '::' || first.text === 'sizeof') return false;
    let ahead = 2;
    while (['*', 'const', 'volatile'].includes(tokens.peek(ahead).text)) ahead++;
    if (tokens.peek(ahead).text === ')') {
      const after = tokens.peek(ahead + 1);
      const startsOperand =
        after.kind === 'symbol' ? '(~!'.includes(after.text) : after.kind !== 'end';
      if (ahead > 2 || startsOperand) return true;
    }
    const opensDeclarator = [0, 1, 2].map((step) => tokens.peek(ahead + step).text).join('');
    return opensDeclarator === '(*)' || this.isTypeName(first.text);
  }

  private typeInParentheses(): TypeSyntax {
    this.tokens.expect('(');
    const type = parseType(this.tokens);
    this.tokens.expect(')');
    return type;
  }

  private postfix(): Expression {
    const { tokens } = this;
    let result = this.primary();
    for (;;) {
      this.refuseIncrement();
      if (tokens.accept('.') || tokens.accept('->')) {
        result = { kind: 'member', object: result, name: tokens.name('the name of a member') };
      } else if (tokens.accept('[')) {
        result = { kind: 'index', array: result, index: this.assignment() };
        tokens.expect(']');
      } else if (tokens.peek().text === '(') {
        throw new UserError('The debugger never runs your code, so it cannot make this call.');
      } else return result;
    }
  }

  private primary(): Expression {
    const { tokens } = this;
    const { kind, text } = tokens.peek();
    if (tokens.accept('(')) {
      const inner = this.assignment();
      tokens.expect(')');
      return inner;
    }
    if (kind === 'symbol' || kind === 'end' || TYPE_KEYWORDS.has(text)) {
      throw tokens.expected('a value');
    }
    tokens.next();
    if (kind === 'number') return numberLiteral(text);
    if (kind === 'character') return characterLiteral(text);
    if (kind === 'string') return stringLiteral(text);
    if (kind === 'register') return { kind, name: text.slice(1).toLowerCase() };
    if (tokens.accept('::')) {
      return { kind: 'name', scope: text.replaceAll("'", ''), name: tokens.name('a name') };
    }
    if (!tokens.accept('(')) return { kind: 'name', name: text };
    const call = this.call(text);
    tokens.expect(')');
    return call;
  }

  private call(name: string): Expression {
    const { tokens } = this;
    if (name === 'offsetof') return { kind: 'offsetof', ...this.typeAndMember() };
    if (name === 'list_entry' || name === 'hash_entry') {
      const link = this.assignment();
      tokens.expect(',');
      return { kind: 'entry', link, ...this.typeAndMember() };
    }
    const operands: Expression[] = [];
    if (tokens.peek().text !== ')') {
      do operands.push(this.assignment());
      while (tokens.accept(','));
    }
    return { kind: 'call', name, operands };
  }

  private typeAndMember(): { type: TypeSyntax; member: string } {
    const type = parseType(this.tokens);
    this.tokens.expect(',');
    const names: string[] = [];
    do names.push(this.tokens.name('the name of a member'));
    while (this.tokens.accept('.'));
    return { type, member: names.join('.') };
  }

  private refuseIncrement(): void {
    const { text } = this.tokens.peek();
    if (text === '++' || text === '--') {
      throw new UserError(
        `"${text}" is not supported. Write "${text[0]}= 1" in the Debug Console.`,
      );
    }
  }
}
