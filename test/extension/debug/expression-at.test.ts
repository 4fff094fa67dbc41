import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { expressionAt } from '../../../extension/debug/expression-at';

/** The mouse is over the character after the ^. */
const HOVERS: [line: string, expression: string | undefined][] = [
  ['x = f->e^sp + 4;', 'f->esp'],
  ['x = ^f->esp + 4;', 'f'],
  ['t->files[fd + 1].^pos = 0;', 't->files[fd + 1].pos'],
  ['t->files[^fd].pos = 0;', 'fd'],
  ['puts(argv^[i]);', 'argv[i]'],
  ['n = ^*(int *)(f->esp + 4);', '*(int *)(f->esp + 4)'],
  ['n = *(^int *) f->esp + 1;', '(int *) f->esp'],
  ['n = *(int *)^(f->esp + 4);', '(f->esp + 4)'],
  ['n = ((char **) f->esp)[1^];', '((char **) f->esp)[1]'],
  ['thread_current ()->^tid', 'thread_current ()->tid'],
  ['return ^&t->elem;', '&t->elem'],
  ['n = ^sizeof (struct thread);', 'sizeof (struct thread)'],
  ['n = a ^* b;', undefined],
  ['a[i++].^b', undefined],
  ['puts("a ^b"); ', undefined],
  ['x; /* ^x */', undefined],
  ['^return x;', undefined],
];

describe('hovering over C', () => {
  for (const [marked, expected] of HOVERS) {
    it(`${marked} shows ${expected ?? 'nothing'}`, () => {
      const line = marked.replace('^', '');
      const span = expressionAt(line, marked.indexOf('^'));
      assert.equal(span && line.slice(...span), expected);
    });
  }

  it('stays inside any half-written line', () => {
    const piece = fc.constantFrom(...'( ) [ ] * & . -> a int sizeof " /* 1 ='.split(' '), ' ');
    const property = fc.property(fc.array(piece, { maxLength: 30 }), fc.nat(40), (pieces, at) => {
      const line = pieces.join('');
      const [start, end] = expressionAt(line, at) ?? [0, 0];
      return start <= end && end <= line.length;
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) });
  });
});
