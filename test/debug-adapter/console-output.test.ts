import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ConsoleOutput } from '../../debug-adapter/runtime/console-output';

/** What the editor gets when each byte is a write of its own. */
function shown(bytes: Iterable<number>) {
  let text = '';
  const output = new ConsoleOutput((more) => (text += more));
  for (const byte of bytes) {
    output.write(byte);
    output.flush();
  }
  output.finish();
  return text;
}

describe('the console', () => {
  it('joins UTF-8 characters that are split across writes', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => shown(Buffer.from(text)) === text),
      { seed: 1 },
    );
  });

  it('shows bytes that are not UTF-8 as Latin-1', () => {
    assert.equal(shown(Buffer.from('Hej på dig, åäö\né', 'latin1')), 'Hej på dig, åäö\né');
  });

  it('holds back a guest that floods it, and only then', () => {
    const output = new ConsoleOutput(() => {});
    output.charge(1000);
    assert.equal(output.delayMs(), 0);
    output.charge(1e9);
    assert.ok(output.delayMs() > 0);
  });
});
