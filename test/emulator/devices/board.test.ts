import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Bench, numberedDisk } from './bench';

test("every tree's way of switching off works", () => {
  for (const [port, size, value] of [
    [0xb004, 2, 0x2000],
    [0x604, 2, 0x2000],
    [0x501, 1, 0x31],
    [0xf4, 1, 0x30],
  ] as const) {
    const bench = new Bench();
    bench.board.writePort(port, size, value);
    assert.deepEqual(bench.stops, [{ kind: 'power-off', port, value }]);
  }
  const bench = new Bench();
  bench.out(0x8900, ...Buffer.from('ShuShutdow'));
  assert.equal(bench.stops.length, 0);
  bench.out(0x8900, ...Buffer.from('n'));
  assert.equal(bench.stops[0].kind, 'power-off');
});

test('a PCI probe finds nothing, and resets nothing', () => {
  const { board, stops } = new Bench();
  board.writePort(0xcf8, 4, 0x8000fc00);
  assert.deepEqual([board.readPort(0xcfc, 4), stops], [0xffffffff, []]);
});

const RANGES = [0x20, 0x40, 0x50, 0x60, 0x70, 0xa0, 0x170, 0x1f0, 0x370, 0x3d4, 0x3f0, 0x3f8];
const access = fc.record({
  action: fc.constantFrom('read', 'write', 'write', 'wait', 'type', 'press', 'acknowledge'),
  port: fc.tuple(fc.constantFrom(...RANGES), fc.nat(7)).map(([base, offset]) => base + offset),
  size: fc.constantFrom(1, 1, 1, 2, 4),
  value: fc.oneof(fc.nat(), fc.nat(255), fc.constantFrom(0x11, 0x20, 0x34, 0xe0, 0xec)),
});

function play(bench: Bench, accesses) {
  const { board } = bench;
  return accesses.map(({ action, port, size, value }) => {
    if (action === 'read') return board.readPort(port, size);
    if (action === 'acknowledge') return board.interruptPending && board.acknowledgeInterrupt();
    if (action === 'wait') bench.wait(value % 10_000_000);
    else if (action !== 'write') board[action](Uint8Array.of(value));
    else board.writePort(port, size, value % 2 ** (8 * size));
    assert.ok(bench.clock.nextAlarmTime > bench.now, 'an alarm is set in the past');
    return board.interruptPending;
  });
}

test('random port accesses break nothing, and repeat exactly from a snapshot', () => {
  const accesses = fc.array(access, { maxLength: 150, size: 'max' });
  const repeats = fc.property(accesses, accesses, (before, after) => {
    const disks = [numberedDisk(4), undefined, undefined, numberedDisk(4)];
    const bench = new Bench({ disks, seed: 1, unsupported: () => undefined as never });
    play(bench, before);
    const saved = { now: bench.now, board: bench.board.save(), clock: bench.clock.save() };
    const [untouched, registers] = [structuredClone(saved), bench.registers.slice()];
    const first = [play(bench, after), bench.board.save()];
    assert.deepEqual(structuredClone(saved), untouched);
    bench.now = saved.now;
    bench.registers.set(registers);
    bench.board.restore(saved.board);
    bench.clock.restore(saved.clock);
    assert.deepEqual([play(bench, after), bench.board.save()], first);
  });
  fc.assert(repeats, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 100) });
});
