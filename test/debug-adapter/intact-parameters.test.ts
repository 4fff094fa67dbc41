import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { mayAssign } from '../../debug-adapter/inspection/intact-parameters';

describe('a parameter that the compiler has dropped', () => {
  it('is trusted where the source only reads it or writes through it', () => {
    for (const source of [
      'f->eax = 1; *f = *g; f[1]++; ++f->eax;',
      'if (f == 0 || f <= g && f) call(f, &f->esp);',
      'int fd = 1; s.f = 2; p->f++; ASSERT(f != NULL);',
      '/* f = 1 */ puts("f = 2"); // f++',
    ]) {
      assert.equal(mayAssign(source, 'f'), false, source);
    }
  });

  it('is not trusted where the source may change it', () => {
    for (const source of [
      'f = g',
      'f <<= 1',
      '(f) += 1',
      '*f++ = 0',
      '--f',
      'g(&f)',
      'SWAP(g, f)',
    ]) {
      assert.equal(mayAssign(source, 'f'), true, source);
    }
  });
});
