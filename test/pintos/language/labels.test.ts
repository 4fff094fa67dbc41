import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { withStatementsAfterLabels } from '../../../pintos/language/labels';

describe('labels, for a clang that wants a statement after each', () => {
  it('get one before a declaration or the end of a block, and no token moves', () => {
    for (const [source, mended] of [
      ['case SYS_OPEN:\n  char *name = 0;', 'case SYS_OPEN:;\n  char *name = 0;'],
      ['case A:\r\n\tconst char* p;', 'case A:;\r\n\tconst char* p;'],
      ['case A: case B: int fd = 1;', 'case A: case B:;int fd = 1;'],
      ['case A: /* why: */\n tid_t t;', 'case A:;/* why: */\n tid_t t;'],
      ['break;\ndefault:\n}', 'break;\ndefault:;\n}'],
      ['f();\ndone:\n  struct file *f;', 'f();\ndone:;\n  struct file *f;'],
    ]) {
      assert.equal(withStatementsAfterLabels(source), mended);
    }
  });

  it('are left alone before a statement, and so is every other colon', () => {
    for (const source of [
      'case A:\n  return x;',
      'case A:\n  if (x) f->eax = 1;',
      'x = a ?\n b :\n c * d;',
      'struct s { int a; unsigned : 16, b : 3; };',
      'asm volatile ("nop" : : "r" (a * b) : "memory");',
      'puts("case A: int x"); // case B: int y',
    ]) {
      assert.equal(withStatementsAfterLabels(source), source);
    }
  });
});
