import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SECTOR_CYCLES } from '../../../emulator/devices/ide/channel';
import { Bench, numberedDisk } from './bench';

const [READ, WRITE] = [0x20, 0x30];

function command(bench: Bench, base: number, code: number, sector: number, device = 0xe0) {
  [1, sector, 0, 0, device, code].forEach((value, at) => bench.out(base + 2 + at, value));
}

const readWords = (bench: Bench, base: number, count: number) =>
  Array.from({ length: count }, () => bench.board.readPort(base, 2));

test('each of the four disks is read through its channel, after a wait', () => {
  const disks = [0, 1, 2, 3].map(() => numberedDisk());
  const bench = new Bench({ disks }).initInterrupts();
  disks.forEach((disk, index) => {
    const base = index < 2 ? 0x1f0 : 0x170;
    disk.bytes[9 * 512] = 0xd0 + index;
    command(bench, base, READ, 9, index % 2 ? 0xf0 : 0xe0);
    bench.wait(SECTOR_CYCLES - 1);
    assert.deepEqual([bench.takeInterrupt(), bench.in(base + 7) & 0x88], [undefined, 0x80]);
    bench.wait(1);
    assert.deepEqual([bench.takeInterrupt(), bench.in(base + 7)], [index < 2 ? 0x2e : 0x2f, 0x58]);
    assert.deepEqual(readWords(bench, base, 256), [0x09d0 + index, ...Array(255).fill(0x0909)]);
    assert.equal(bench.in(base + 7), 0x50);
  });
});

test('a loader that polls with the interrupt off does not wait', () => {
  const bench = new Bench().initInterrupts();
  bench.out(0x3f6, 0x02);
  command(bench, 0x1f0, READ, 1);
  bench.wait(1);
  assert.deepEqual([bench.takeInterrupt(), bench.in(0x1f7)], [undefined, 0x58]);
});

test('a sector is on the disk when its last word is written, and not before', () => {
  const disk = numberedDisk();
  const bench = new Bench({ disks: [disk] });
  const { board } = bench;
  command(bench, 0x1f0, WRITE, 5);
  assert.equal(board.writePortBlock(0x1f0, 2, new Uint8Array(512).fill(0xee)), 510);
  assert.equal(disk.bytes[5 * 512], 5);
  board.writePort(0x1f0, 2, 0xabcd);
  assert.deepEqual([...disk.bytes.subarray(6 * 512 - 3, 6 * 512 + 1)], [0xee, 0xcd, 0xab, 6]);
});

test('a block read equals single reads, and leaves the last word of the sector', () => {
  const disk = numberedDisk();
  disk.bytes.set(
    new Uint8Array(512).map((_, at) => at * 7),
    512,
  );
  const bench = new Bench({ disks: [disk] });
  command(bench, 0x1f0, READ, 1);
  const into = new Uint8Array(600);
  assert.equal(bench.board.readPortBlock(0x1f0, 2, into), 0, 'nothing while the disk is busy');
  bench.wait(SECTOR_CYCLES);
  assert.equal(bench.board.readPortBlock(0x1f0, 2, into.subarray(0, 100)), 100);
  assert.equal(bench.board.readPortBlock(0x1f0, 2, into.subarray(100)), 410);
  new DataView(into.buffer).setUint16(510, bench.board.readPort(0x1f0, 2), true);
  assert.deepEqual(into.subarray(0, 512), disk.bytes.subarray(512, 1024));
});

test('a write past the end is an error and changes nothing', () => {
  const disk = numberedDisk();
  const bench = new Bench({ disks: [disk] });
  command(bench, 0x1f0, WRITE, 64);
  for (let word = 0; word < 256; word++) bench.board.writePort(0x1f0, 2, 0xffff);
  assert.deepEqual([bench.in(0x1f7), bench.in(0x1f1)], [0x41, 0x04]);
  assert.deepEqual(disk.bytes, numberedDisk().bytes);
});

test('a reset abandons the command, and a lone second device is found', () => {
  const bench = new Bench({ disks: [numberedDisk(), undefined, undefined, numberedDisk()] });
  bench.initInterrupts();
  command(bench, 0x170, READ, 1, 0xf0);
  bench.out(0x376, 0x04, 0x00);
  assert.equal(bench.clock.nextAlarmTime, Infinity);
  const signature = () => [0x171, 0x174, 0x175].map((port) => bench.in(port));
  assert.deepEqual(signature(), [1, 0xff, 0xff]);
  bench.out(0x176, 0xb0);
  assert.deepEqual(signature(), [1, 0, 0]);
});
