import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { History } from '../../emulator/history';
import type { Machine } from '../../emulator/machine';
import { example } from '../support/commands';
import { addressOf, assertSameState, consoleOf, runTo, runUntil, sampleMachine } from './machines';

const OFTEN = { checkpointInterval: 40_000 };

function finish<T>(search: Generator<void, T>) {
  for (;;) {
    const step = search.next();
    if (step.done) return step.value;
  }
}

function diskBytes({ disks: [disk] }: Machine) {
  const bytes = new Uint8Array(disk!.sectorCount * 512);
  for (let at = 0; at < disk!.sectorCount; at++)
    disk!.read(at, bytes.subarray(at * 512, at * 512 + 512));
  return bytes;
}

test('any mix of steps forwards and back gives the state of a straight run, disk included', () => {
  const whole = sampleMachine('files');
  whole.run(1e9);
  const places = fc.array(fc.nat(whole.position), { minLength: 4, maxLength: 8 });
  const check = (positions: number[]) => {
    const machine = sampleMachine('files', { translationThreshold: 50 });
    const history = new History(machine, { ...OFTEN, maxBytes: 1 << 20 });
    for (const position of positions) {
      history.seek(position);
      history.run(position % 1000);
    }
    const straight = sampleMachine('files', { translate: false });
    straight.save();
    runUntil(straight, machine.position);
    assertSameState(machine.save(), straight.save());
    assert.ok(Buffer.from(diskBytes(machine)).equals(diskBytes(straight)));
  };
  fc.assert(fc.property(places, check), { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 6) });
});

test('input is replayed where it came, and output is marked as a repeat', () => {
  const machine = sampleMachine('tour');
  const history = new History(machine, OFTEN);
  let [fresh, repeated] = ['', ''];
  machine.onSerialOutput = (byte) => {
    if (history.replaying) repeated += String.fromCharCode(byte);
    else fresh += String.fromCharCode(byte);
  };
  while (!fresh.includes('Type 10')) history.run(10_000);
  history.type(Buffer.from('abcdefghij'));
  assert.equal(history.run(1e9).kind, 'power-off');
  const end = machine.save();
  history.seek(0);
  history.run(1e9);
  assertSameState(machine.save(), end);
  assert.match(fresh, /abcdefghij/);
  assert.equal(repeated, fresh);
});

test('a change in the past starts a new future, which a replay keeps to', () => {
  const machine = sampleMachine('spin');
  const counter = addressOf('counter', example('spin'));
  runTo(machine, addressOf('main', example('spin')));
  const history = new History(machine, OFTEN);
  const start = machine.position;
  history.run(400_000);
  history.seek(start + 200_000);
  history.edit(() => machine.memory.write(counter + 3, Uint8Array.of(0x40)));
  assert.equal(history.frontier, start + 200_000);
  history.run(100_000);
  const changed = machine.save();
  history.seek(start + 100_000);
  assert.ok(machine.memory.readU32(counter)! < 0x40000000);
  history.run(200_000);
  assertSameState(machine.save(), changed);
});

test('searching back finds each earlier stop in turn, with tracked state as it was', () => {
  const machine = sampleMachine('parent');
  const history = new History(machine, OFTEN);
  let calls = 0;
  history.track({ save: () => calls, restore: (saved) => (calls = saved) });
  machine.onExecute(addressOf('process_execute'), () => (calls++, machine.requestStop()));
  const stops = [];
  while (history.run(1e9).kind === 'requested') stops.push(machine.position);
  assert.equal(stops.length, 5);
  for (const [at, position] of [...stops.entries()].reverse()) {
    assert.equal(finish(history.searchBack(machine.position)), position);
    assert.deepEqual([machine.position, calls], [position, at + 1]);
  }
  assert.equal(finish(history.searchBack(machine.position)), undefined);
  assert.deepEqual([machine.position, calls], [0, 0]);
});

test('history stays under its cap, and can still go back to the start', () => {
  const machine = sampleMachine('spin');
  const printed = consoleOf(machine);
  const maxBytes = 2 << 20;
  const history = new History(machine, { checkpointInterval: 10_000, maxBytes });
  history.run(4_000_000);
  assert.ok(history.bytes > maxBytes / 2 && history.bytes <= maxBytes, `${history.bytes} bytes`);
  const first = printed.text;
  history.seek(0);
  history.run(4_000_000);
  assert.equal(printed.text, first + first);
});
