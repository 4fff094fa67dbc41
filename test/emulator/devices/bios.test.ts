import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MemoryDisk } from '../../../emulator/disk-image';
import { Bench, numberedDisk } from './bench';

const STACK = 0x6000;

/** Does what the ROM's handler for the vector does. Returns AX and the carry that iret restores. */
function interrupt(bench: Bench, vector: number, ax: number, dx = 0, si = 0) {
  const [offset, segment] = new Uint16Array(bench.ram.buffer, vector * 4, 2);
  bench.registers.set([ax, 0, dx, 0, STACK, 0, si]);
  bench.out(bench.ram[segment * 16 + offset + 1], 0);
  return { ax: bench.registers[0], carry: bench.ram[STACK + 4] & 1 };
}

function readSectors(bench: Bench, drive: number, first: number, count: number) {
  bench.ram.set([16, 0, count, 0, 0x10, 0, 0x00, 0x20, first], 0x500);
  return interrupt(bench, 0x13, 0x4200, drive, 0x500);
}

test('drives are numbered in order, and a missing drive or sector sets the carry', () => {
  const bench = new Bench({ disks: [numberedDisk(), undefined, numberedDisk(100)] });
  assert.equal(readSectors(bench, 0x80, 63, 2).carry, 1);
  assert.equal(readSectors(bench, 0x82, 0, 1).carry, 1);
  assert.deepEqual(readSectors(bench, 0x81, 63, 2), { ax: 0, carry: 0 });
  assert.deepEqual([bench.ram[0x20010], bench.ram[0x20210], bench.ram[0x20410]], [63, 64, 0]);
});

test("the memory size is what QEMU's BIOS reports", () => {
  const kilobytes = (mb: number) =>
    interrupt(new Bench({ memoryBytes: mb << 20 }), 0x15, 0x8800).ax;
  assert.deepEqual([4, 64, 128].map(kilobytes), [3968 - 1024, 65408 - 1024, 63 * 1024]);
});

test('serial output through the BIOS does not time out, and does not count as set-up', () => {
  const bench = new Bench();
  interrupt(bench, 0x14, 0x00e3);
  assert.equal(interrupt(bench, 0x14, 0x0141).ax, 0x6041);
  assert.deepEqual([bench.serial, bench.board.save().uart.setUp], [[0x41], false]);
});

test('teletype output wraps, scrolls and moves the cursor that the kernel finds', () => {
  const bench = new Bench();
  const lines = Array.from({ length: 30 }, (_, line) => `line ${line}`);
  const text = `${lines.join('\r\n')}\r\n${'x'.repeat(81)}\x86`;
  for (const byte of Buffer.from(text, 'latin1')) interrupt(bench, 0x10, 0x0e00 | byte);
  assert.equal(bench.board.screenText(), [...lines.slice(7), 'x'.repeat(80), 'xå'].join('\n'));
  const crtc = (index: number) => (bench.out(0x3d4, index), bench.in(0x3d5));
  assert.equal((crtc(0x0e) << 8) | crtc(0x0f), 24 * 80 + 2);
});

test('a failed boot says why', () => {
  const message = (bench: Bench) => JSON.stringify(bench.stops);
  assert.match(message(new Bench({ disks: [] })), /no disk to boot from/);
  assert.match(message(new Bench({ disks: [new MemoryDisk(new Uint8Array(512))] })), /no loader/);
  const bench = new Bench();
  interrupt(bench, 0x18, 0);
  assert.match(message(bench), /found no kernel/);
});
