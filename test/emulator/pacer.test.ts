import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Clock } from '../../emulator/clock';
import { Pacer } from '../../emulator/pacer';

function setUp() {
  const time = { steps: 0, hostMs: 5000 };
  return { time, pacer: new Pacer(new Clock(1_000_000, () => time.steps), () => time.hostMs) };
}

test('a guest second takes a host second', () => {
  const { time, pacer } = setUp();
  while (time.steps < 1_000_000) {
    time.steps = pacer.horizon();
    time.hostMs += pacer.delayMs();
  }
  assert.equal(time.hostMs, 6000);
});

test('a guest that fell behind does not hurry afterwards', () => {
  const { time, pacer } = setUp();
  time.hostMs += 10_000;
  assert.equal(pacer.horizon(), 20_000);
});
