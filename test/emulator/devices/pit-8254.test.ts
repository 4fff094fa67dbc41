import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PIT_HZ } from '../../../emulator/devices/pit-8254';
import { Bench, HZ } from './bench';

const TICK = HZ / PIT_HZ;
const PERIOD = 1193 * TICK;

function timer(mode: number, seed?: number) {
  const bench = new Bench({ seed }).initInterrupts();
  bench.out(0x43, 0x30 | (mode << 1));
  bench.out(0x40, 1193 & 0xff, 1193 >> 8);
  return bench;
}

function tickTimes(bench: Bench, count: number) {
  return Array.from({ length: count }, () => {
    bench.waitForAlarm();
    assert.equal(bench.takeInterrupt(), 0x20);
    return bench.now;
  });
}

const readCount = (bench: Bench, port = 0x40) => bench.in(port) | (bench.in(port) << 8);

for (const mode of [2, 3]) {
  test(`mode ${mode} ticks at its rate and does not drift`, () => {
    tickTimes(timer(mode), 2000).forEach((time, index) => {
      assert.ok(Math.abs(time - (index + 1) * PERIOD) <= 1);
    });
  });
}

for (const mode of [0, 4]) {
  test(`mode ${mode} interrupts once`, () => {
    const bench = timer(mode);
    assert.deepEqual(tickTimes(bench, 1), [Math.ceil(PERIOD + (mode / 4) * TICK)]);
    assert.equal(bench.clock.nextAlarmTime, Infinity);
  });
}

test('in mode 0, the first byte of a new count stops the old one', () => {
  const bench = timer(0);
  bench.out(0x40, 100);
  assert.equal(bench.clock.nextAlarmTime, Infinity);
  bench.out(0x40, 0);
  assert.equal(bench.clock.nextAlarmTime, Math.ceil(100 * TICK));
});

test('a seed moves the ticks, repeatably, and keeps their mean rate', () => {
  const times = tickTimes(timer(2, 7), 2000);
  assert.deepEqual(tickTimes(timer(2, 7), 2000), times);
  assert.notDeepEqual(tickTimes(timer(2, 8), 2000), times);
  assert.equal(Math.floor(times[1999] / PERIOD), 2000);
  const gaps = times.slice(1).map((time, index) => (time - times[index]) / PERIOD);
  assert.ok(Math.min(...gaps) < 0.2 && Math.max(...gaps) > 1.8);
});

test('no alarm is set while a tick waits to be taken, and the next keeps the beat', () => {
  const bench = timer(2);
  bench.wait(10.5 * PERIOD);
  assert.equal(bench.clock.nextAlarmTime, Infinity);
  assert.equal(bench.takeInterrupt(), 0x20);
  assert.equal(bench.clock.nextAlarmTime, Math.ceil(11 * PERIOD));
});

test('a latched count stays until it is read', () => {
  const bench = timer(2);
  bench.wait(100.5 * TICK);
  bench.out(0x43, 0x00);
  bench.wait(50 * TICK);
  bench.out(0x43, 0x00);
  assert.equal(readCount(bench), 1093);
  assert.equal(readCount(bench), 1043);
});

test('read-back gives the status and then the count; a square wave counts by two', () => {
  const bench = timer(3);
  bench.wait(100.5 * TICK);
  bench.out(0x43, 0xc2);
  assert.deepEqual([bench.in(0x40), readCount(bench)], [0xb6, 993]);
});

test('the speaker gate pauses mode 0 and triggers mode 1', () => {
  const bench = new Bench();
  bench.out(0x43, 0xb1);
  bench.out(0x42, 0x00, 0x10);
  bench.wait(500 * TICK);
  assert.equal(readCount(bench, 0x42), 0x1000, 'a thousand, in BCD');
  bench.out(0x61, 1);
  bench.wait(1.5 * TICK);
  assert.equal(readCount(bench, 0x42), 0x0999);

  bench.out(0x61, 0);
  bench.out(0x43, 0x92);
  bench.out(0x42, 10);
  const output = () => bench.in(0x61) & 0x20;
  assert.ok(output());
  bench.out(0x61, 1);
  assert.ok(!output());
  bench.wait(11 * TICK);
  assert.ok(output());
});
