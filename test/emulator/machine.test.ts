import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Machine } from '../../emulator/machine';
import { example } from '../support/commands';
import {
  addressOf,
  assertSameState,
  bootSectorMachine,
  consoleOf,
  runTo,
  sampleMachine,
} from './machines';

const STI = 0xfb;
const JUMP_TO_ITSELF = [0xeb, 0xfe];

test('two runs print the same bytes, and a seed changes the run repeatably', () => {
  const run = (seed?: number) => {
    const machine = sampleMachine('parent', { seed });
    const printed = consoleOf(machine);
    machine.run(1e9);
    return [printed.text, machine.position];
  };
  assert.match(String(run()[0]), /Timer: \d+ ticks/);
  assert.deepEqual(run(), run());
  assert.deepEqual(run(5), run(5));
  assert.notDeepEqual(run(5), run(6));
});

test('too much memory is refused at once', () => {
  assert.throws(() => new Machine({ memoryBytes: 2 ** 31, disks: [] }), /from 1 to 512 MB/);
});

test('an opcode that we lack is our limit, with its address and bytes', () => {
  const machine = bootSectorMachine([0x90, 0x0f, 0x34]);
  const stop = machine.run(10);
  assert.ok(stop.kind === 'unsupported');
  assert.match(stop.message, /at 0x7c01, bytes 0f 34.*limit of the emulator/);
  assert.equal(machine.position, 1);
});

describe('idle loops', () => {
  test('are counted without being run, to the same state as running them', () => {
    // sti; 1: push %ax; inc %ax; pop %ax; test %bx,%bx; jz 1b
    const loop = [STI, 0x50, 0x40, 0x58, 0x85, 0xdb, 0x74, 0xf9];
    const [skipping, stepping] = [bootSectorMachine(loop), bootSectorMachine(loop)];
    skipping.run(50_003);
    while (stepping.position < 50_003) stepping.run(1);
    assert.ok(skipping.skippedSteps > 45_000);
    assert.equal(stepping.skippedSteps, 0);
    assertSameState(skipping.save(), stepping.save());
  });

  test('do not include a loop that only counts in memory', () => {
    // sti; 1: incl 0x500; xor %ax,%ax; jmp 1b
    const machine = bootSectorMachine([STI, 0x66, 0xff, 0x06, 0x00, 0x05, 0x31, 0xc0, 0xeb, 0xf7]);
    machine.run(30_001);
    assert.equal(machine.memory.readU32(0x500), 10_000);
  });

  test('still call a hook inside them on every turn', () => {
    const machine = bootSectorMachine([STI, 0x90, 0xeb, 0xfd]);
    let calls = 0;
    machine.onExecute(0x7c02, () => calls++);
    machine.run(20_001);
    assert.equal(calls, 10_000);
  });

  test('with interrupts off freeze the machine, as does a halt', () => {
    assert.equal(bootSectorMachine(JUMP_TO_ITSELF).run(1e9).kind, 'frozen');
    assert.equal(bootSectorMachine([0xf4]).run(1e9).kind, 'frozen');
  });
});

describe('observers', () => {
  test('a hook stops before its instruction, and resuming does not call it again', () => {
    const machine = sampleMachine('hello');
    const address = addressOf('sys_write');
    let calls = 0;
    machine.onExecute(address, () => (calls++, machine.requestStop()));
    assert.equal(machine.run(1e9).kind, 'requested');
    assert.equal(machine.registers.eip, address);
    assert.equal(machine.run(1e9).kind, 'power-off');
    assert.equal(calls, 1);
  });

  test('a hook set inside a loop that is already translated is hit on its next turn', () => {
    const machine = sampleMachine('spin', { translationThreshold: 2 });
    runTo(machine, addressOf('main', example('spin')));
    machine.run(300_000);
    while (machine.registers.cpl !== 3) machine.run(1);
    const { eip } = machine.registers;
    const start = machine.position;
    runTo(machine, eip);
    assert.ok(machine.position - start < 2000);
  });

  test('a watch sees just its own bytes of a string instruction', () => {
    const [code, page] = [addressOf('syscall_handler'), 0x300000];
    const machine = sampleMachine('hello');
    runTo(machine, code);
    const seen: number[] = [];
    machine.watchMemory('write', ({ physical }) => seen.push(physical - page)).add(page + 100, 3);
    machine.memory.write(code, Uint8Array.of(0xf3, 0xaa));
    Object.assign(machine.registers, { eax: 7, ecx: 300, edi: 0xc0000000 + page });
    runTo(machine, code + 2);
    assert.deepEqual(seen, [100, 101, 102]);
    assert.equal(machine.memory.readPhysical(page, 400).lastIndexOf(7), 299);
  });

  test('a write watch is called before the write, and stops after it', () => {
    const machine = sampleMachine('spin');
    runTo(machine, addressOf('main', example('spin')));
    const counter = addressOf('counter', example('spin'));
    const seen: unknown[] = [];
    const watch = machine.watchMemory('write', ({ linear }) => {
      seen.push([linear, machine.memory.readU32(counter)]);
      machine.requestStop();
    });
    watch.add(machine.memory.translate(counter)!, 4);
    machine.run(1e9);
    assert.deepEqual(seen, [[counter, 0]]);
    assert.equal(machine.memory.readU32(counter), 1);
    watch.dispose();
    assert.equal(machine.run(100_000).kind, 'limit');
  });

  test("a debugger's read sets no accessed bit", () => {
    const machine = sampleMachine('hello');
    runTo(machine, addressOf('main', example('hello')));
    const untouched = 0xc03df000;
    assert.equal(machine.memory.read(untouched, 8192).length, 4096);
    assert.equal(machine.memory.walk(untouched).pte! & 0x20, 0);
  });
});
