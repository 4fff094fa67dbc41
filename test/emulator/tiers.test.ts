import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import type { Machine } from '../../emulator/machine';
import { planCourseTest } from '../../pintos/boot/course-test-plan';
import { PHYS_BASE } from '../../pintos/kernel/layout';
import { listCourseTests } from '../../pintos/tree/course-tests';
import { findTree, projectFor } from '../../pintos/tree/tree';
import { addressOf, assertSameState, machineFor, runTo, runUntil, sampleMachine } from './machines';
import { dword, store } from './oracle/random/encoding';

const RUNS = Number(process.env.FUZZ_RUNS ?? 4);

/** Puts every kind of observer on a machine, and returns the log of their calls. */
function observe(machine: Machine) {
  const log: string[] = [];
  const note = (what: string) => () => log.push(`${what} ${machine.position}`);
  for (const name of ['malloc', 'schedule']) machine.onExecute(addressOf(name), note(name));
  machine.onExecute(addressOf('memset'), note('never'), () => false);
  machine.onInterrupt(note('system call'), [0x30]);
  machine.onEnterUser(note('user'));
  machine.onLowStack(3400, note('deep'));
  machine.watchMemory('access', note('ticks')).add(addressOf('ticks') - 0xc0000000, 1);
  const scattered = machine.watchMemory('write', note('page'));
  for (let page = 0x100000; page < 0x400000; page += 4096) scattered.add(page + 0xf61, 2);
  return log;
}

test('a run is the same with the translator on or off, watched or not, however it is sliced', () => {
  const scenario = fc.record({
    command: fc.constantFrom('parent', 'tour', 'fault'),
    seed: fc.nat(),
    translationThreshold: fc.constantFrom(2, 20, 200, 10_000),
    slices: fc.array(fc.integer({ min: 1, max: 300_000 }), { minLength: 12, maxLength: 12 }),
  });
  fc.assert(
    fc.property(scenario, ({ command, seed, translationThreshold, slices }) => {
      const machines = [{ translate: false }, { translationThreshold }].flatMap((tier) => [
        sampleMachine(command, { seed, ...tier }),
        sampleMachine(command, { seed, ...tier }),
      ]);
      const [plain, watched, , watchedAndTranslated] = machines;
      const logs = [observe(watched), observe(watchedAndTranslated)];
      for (const machine of machines) machine.type(Buffer.from('0123456789'));
      for (const slice of [...slices, 1e9]) {
        plain.run(slice);
        const expected = plain.save();
        for (const machine of machines.slice(1)) {
          machine.run(Math.floor(slice / 3));
          runUntil(machine, plain.position);
          assertSameState(machine.save(), expected);
        }
      }
      assert.equal(plain.run(1).kind, 'power-off');
      assert.deepEqual(logs[1], logs[0]);
      const kinds = new Set(logs[0].map((line) => line.replace(/ \d+$/, '')));
      assert.ok(['malloc', 'ticks', 'page', 'user'].every((kind) => kinds.has(kind)));
      assert.ok(!kinds.has('never'));
    }),
    { seed: 1, numRuns: RUNS, endOnFailure: true },
  );
});

test('an instruction across two pages follows the mapping of the second', () => {
  const [START, BOUNDARY, OTHER] = [addressOf('syscall_handler'), 0xc0302000, 0xc0305000];
  for (const tier of [{ translate: false }, { translationThreshold: 2 }, {}]) {
    const machine = sampleMachine('hello', tier);
    runTo(machine, START);
    const { memory, registers } = machine;
    // `add $imm32, %eax; ret`, with the constant on the second page.
    memory.write(BOUNDARY - 1, Uint8Array.of(0x05, ...dword(1), 0xc3));
    memory.write(OTHER, Uint8Array.of(...dword(100), 0xc3));
    const entry = PHYS_BASE + memory.walk(BOUNDARY).pteAddress!;
    const callEightTimes = Array.from({ length: 8 }, () => [0xff, 0xd3]).flat();
    const remap = store(entry, OTHER - PHYS_BASE + 3);
    const [cli, hlt] = [0xfa, 0xf4];
    memory.write(START, Uint8Array.of(cli, ...callEightTimes, ...remap, ...callEightTimes, hlt));
    registers.setGeneral(0, 0);
    registers.setGeneral(3, BOUNDARY - 1);
    assert.equal(machine.run(1000).kind, 'frozen');
    assert.equal(registers.general(0), 808);
  }
});

const tree = process.env.PINTOS_TREE;

test(
  "both tiers agree on a real tree's tests",
  { skip: !tree && 'needs PINTOS_TREE' },
  async () => {
    const { buildFolder } = projectFor(findTree(tree!)!, join(tree!, 'Makefile'));
    const tests = (await listCourseTests(buildFolder)).filter((course) => !course.after);
    assert.ok(tests.length > 0);
    for (const course of tests.filter(({ name }, at) => at % 8 === 0 || name.endsWith('pfs'))) {
      const [interpreted, translated] = [{ translate: false }, { translationThreshold: 30 }].map(
        (tier) => machineFor(planCourseTest(course, buildFolder)[0].plan, { seed: 7, ...tier }),
      );
      for (let slice = 0; slice < 40; slice++) {
        interpreted.run(1_000_003);
        runUntil(translated, interpreted.position);
        assertSameState(translated.save(), interpreted.save());
      }
    }
  },
);
