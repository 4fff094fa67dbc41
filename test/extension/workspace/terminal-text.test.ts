import assert from 'node:assert/strict';
import { it } from 'node:test';
import { wrapWords } from '../../../extension/workspace/terminal-text';

it('wraps our notes between words, and loses none', () => {
  assert.equal(wrapWords('one two three four five', 9), 'one two\nthree\nfour five');
  assert.equal(wrapWords('short\n  and indented', 14), 'short\n  and indented');
  assert.equal(wrapWords('a /very/long/path here', 8), 'a\n/very/long/path here');
});
