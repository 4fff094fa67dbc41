import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Bench } from './bench';

const [DATA, IER, IIR, FCR, LCR, MCR, LSR] = [0x3f8, 0x3f9, 0x3fa, 0x3fa, 0x3fb, 0x3fc, 0x3fd];

function drain(bench: Bench) {
  let text = '';
  while (bench.in(LSR) & 1) text += String.fromCharCode(bench.in(DATA));
  return text;
}

test('text typed before boot survives polls, a FIFO reset and a draining read', () => {
  const bench = new Bench();
  bench.board.type(Buffer.from('early '.repeat(100)));
  bench.wait(10);
  assert.equal(drain(bench), '');
  bench.out(LCR, 3);
  bench.out(FCR, 0x07);
  bench.in(DATA);
  assert.equal(drain(bench), 'early '.repeat(100));
});

test('typing interrupts a cycle later, once for each byte that is read', () => {
  const bench = new Bench().initInterrupts();
  bench.out(IER, 1);
  bench.board.type(Buffer.from('ab'));
  assert.equal(bench.takeInterrupt(), undefined);
  bench.wait(1);
  for (const expected of 'ab') {
    assert.deepEqual([bench.takeInterrupt(), bench.in(IIR)], [0x24, 0x04]);
    assert.equal(bench.in(DATA), expected.charCodeAt(0));
  }
  assert.equal(bench.takeInterrupt(), undefined);
});

test('a kernel whose buffer was full is interrupted again when it has room', () => {
  const bench = new Bench().initInterrupts();
  bench.out(IER, 1);
  bench.board.type(Buffer.from('a'));
  bench.wait(1);
  bench.takeInterrupt();
  bench.out(IER, 0, 1);
  assert.equal(bench.takeInterrupt(), 0x24);
});

test('each byte leaves at once and raises a new THRE interrupt', () => {
  const bench = new Bench().initInterrupts();
  bench.out(IER, 2);
  for (const byte of [1, 2]) {
    assert.equal(bench.takeInterrupt(), 0x24);
    assert.equal(bench.takeInterrupt(), undefined);
    bench.out(DATA, byte);
  }
  assert.deepEqual(bench.serial, [1, 2]);
  assert.deepEqual([bench.in(IIR), bench.in(IIR)], [0x02, 0x01]);
  assert.equal(bench.clock.nextAlarmTime, Infinity);
});

test('setting the divisor sends nothing', () => {
  const bench = new Bench();
  bench.out(LCR, 0x83);
  bench.out(DATA, 12);
  assert.deepEqual(bench.serial, []);
});

test('a looped-back byte is cleared by a change of mode, and by FCR1 only beside FCR0', () => {
  const bench = new Bench();
  bench.out(MCR, 0x10);
  const leftAfter = (fcr: number) => (bench.out(DATA, 0x61), bench.out(FCR, fcr), drain(bench));
  assert.deepEqual([0x02, 0x01, 0x01, 0x03, 0x00].map(leftAfter), ['a', '', 'a', '', '']);
});
