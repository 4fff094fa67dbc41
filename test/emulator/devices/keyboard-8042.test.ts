import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Bench } from './bench';

test('keys pressed during boot arrive in order, one interrupt each', () => {
  const bench = new Bench();
  bench.board.press(Uint8Array.of(0x1e, 0x9e));
  bench.wait(1);
  bench.initInterrupts();
  for (const code of [0x1e, 0x9e]) {
    assert.deepEqual([bench.takeInterrupt(), bench.in(0x60)], [0x21, code]);
  }
  assert.deepEqual([bench.takeInterrupt(), bench.in(0x64) & 3], [undefined, 0]);
});

test('a disabled keyboard holds its keys', () => {
  const bench = new Bench();
  bench.out(0x64, 0xad);
  bench.board.press(Uint8Array.of(0x1e));
  bench.wait(1);
  assert.equal(bench.in(0x64) & 1, 0);
  bench.out(0x64, 0xae);
  assert.equal(bench.in(0x64) & 1, 1);
});

test("the loader's A20 sequence leaves no byte to read, and command FE resets", () => {
  const bench = new Bench();
  bench.out(0x64, 0xd1);
  bench.out(0x60, 0xdf);
  assert.deepEqual([bench.in(0x64) & 3, bench.stops], [0, []]);
  bench.out(0x64, 0xfe);
  assert.deepEqual(bench.stops, [{ kind: 'reset' }]);
});
