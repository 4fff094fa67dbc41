import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Bench, HZ } from './bench';

function read(bench: Bench, ...registers: number[]) {
  return registers.map((register) => (bench.out(0x70, register), bench.in(0x71)));
}

function write(bench: Bench, register: number, value: number) {
  bench.out(0x70, register);
  bench.out(0x71, value);
}

test('the date follows the virtual clock into a new year', () => {
  const bench = new Bench();
  assert.deepEqual(read(bench, 9, 8, 7, 4, 2, 0), [0x23, 0x12, 0x31, 0x23, 0x59, 0x58]);
  bench.wait(3 * HZ);
  assert.deepEqual(read(bench, 9, 8, 7, 4, 2, 0), [0x24, 0x01, 0x01, 0x00, 0x00, 0x01]);
});

test('the time can be set, and read in binary and in 12 hours', () => {
  const bench = new Bench();
  write(bench, 0x0b, 0x82);
  write(bench, 4, 0x15);
  write(bench, 2, 0x30);
  bench.wait(60 * HZ);
  write(bench, 0x0b, 0x02);
  bench.wait(2 * HZ);
  write(bench, 0x0b, 0x04);
  assert.deepEqual(read(bench, 4, 2, 0), [0x83, 31, 0]);
});

test('asking for its interrupts is reported as our limit', () => {
  assert.throws(() => write(new Bench(), 0x0b, 0x42), /interrupts from the CMOS clock/);
});
