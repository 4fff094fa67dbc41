import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NO_REQUEST, Pic8259 } from '../../../emulator/devices/pic-8259';
import { Bench } from './bench';

function pic(icw4 = 0x01, ...raised: number[]) {
  const chip = new Pic8259();
  chip.write(0, 0x11);
  for (const word of [0x20, 0x04, icw4]) chip.write(1, word);
  for (const input of raised) chip.setLine(input, true);
  return chip;
}

test('an interrupt in service holds back lower ones until its EOI, but not higher ones', () => {
  const chip = pic(0x01, 3, 5);
  assert.equal(chip.acknowledge(chip.request()), 0x23);
  assert.equal(chip.request(), NO_REQUEST);
  chip.setLine(1, true);
  assert.equal(chip.acknowledge(chip.request()), 0x21);
  chip.write(0, 0x20);
  assert.equal(chip.request(), NO_REQUEST);
  chip.write(0, 0x20);
  assert.equal(chip.request(), 5);
});

test('a line that stays high interrupts once, and one that falls withdraws its request', () => {
  const chip = pic(0x03, 4);
  chip.acknowledge(4);
  chip.setLine(4, true);
  assert.equal(chip.request(), NO_REQUEST);
  chip.setLine(4, false);
  chip.setLine(4, true);
  assert.equal(chip.request(), 4, 'automatic EOI left nothing in service');
  chip.setLine(4, false);
  assert.equal(chip.request(), NO_REQUEST);
});

test('a masked request waits until it is unmasked', () => {
  const chip = pic(0x01, 4);
  chip.write(1, 0x10);
  assert.equal(chip.request(), NO_REQUEST);
  chip.write(1, 0);
  assert.equal(chip.request(), 4);
});

test('a rotating EOI gives the served input the lowest priority', () => {
  const chip = pic(0x01, 3, 6);
  chip.acknowledge(3);
  chip.write(0, 0xa0);
  chip.setLine(0, true);
  assert.equal(chip.request(), 6);
});

test('special mask mode lets lower inputs past a masked one in service', () => {
  const chip = pic(0x01, 3, 6);
  chip.acknowledge(3);
  chip.write(1, 0x08);
  chip.write(0, 0x68);
  assert.equal(chip.request(), 6);
});

test('a slave interrupt needs an EOI to both chips', () => {
  const bench = new Bench().initInterrupts();
  bench.out(0x1f7, 0xe7);
  assert.equal(bench.board.acknowledgeInterrupt(), 0x2e);
  bench.out(0x1f7, 0xe7);
  bench.out(0xa0, 0x20);
  assert.equal(bench.board.interruptPending, false);
  bench.out(0x20, 0x20);
  assert.equal(bench.takeInterrupt(), 0x2e);
});
