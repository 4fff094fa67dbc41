import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { MemoryDisk } from '../../../emulator/disk-image';
import { Machine, type MachineOptions } from '../../../emulator/machine';
import { lacks } from '../../support/commands';
import { assemble, noAssembler, PROGRAMS } from './assemble';
import { QEMU, runOnQemu } from './qemu';
import { RESULT_FIELDS } from './random/layout';
import { disassembleCase, generateProgram, type Program } from './random/program';
import {
  BOOT_TIME,
  digests,
  DIRECTED_PROGRAMS,
  MEMORY_MB,
  RANDOM_PROGRAMS,
  recordingOf,
  report,
  resultOf,
  type Run,
} from './suite';

const TIERS: Record<string, Partial<MachineOptions>> = {
  interpreted: { translate: false },
  'in regions': { translationThreshold: 0 },
  'in templates, and in regions when hot': { translationThreshold: 300 },
};
const MAX_STEPS = 200_000_000;
const CASES_SHOWN = 3;

function run(disk: Uint8Array, tier: Partial<MachineOptions>): Run {
  const machine = new Machine({
    memoryBytes: MEMORY_MB << 20,
    disks: [new MemoryDisk(disk.slice())],
    bootTime: Date.parse(`${BOOT_TIME}Z`) / 1000,
    ...tier,
  });
  const output: number[] = [];
  machine.onSerialOutput = (byte) => output.push(byte);
  const stop = machine.run(MAX_STEPS);
  const ending = stop.kind === 'unsupported' ? stop.message : stop.kind;
  return { output: Buffer.from(output), ending: ending === 'triple-fault' ? 'reset' : ending };
}

function checkReport(name: string, expected: () => string) {
  let disk: Uint8Array;
  for (const [tier, options] of Object.entries(TIERS)) {
    test(`${name}, ${tier}`, () => {
      disk ??= assemble(name);
      assert.equal(report(run(disk, options)), expected());
    });
  }
}

function describeResult(result: Buffer) {
  const word = (at: number) => (result.length ? result.readUInt32LE(at * 4).toString(16) : '?');
  return RESULT_FIELDS.map((field, at) => `${field}=${word(at)}`).join(' ');
}

function checkDigests(program: Program, disk: Uint8Array, ours: Run, expected: string[]) {
  const actual = digests(program.code, ours);
  assert.equal(actual[0], expected[0], 'The program has changed: run `npm run record-oracle`.');
  const wrong = program.cases
    .map((_, at) => at)
    .filter((at) => actual[at + 1] !== expected[at + 1]);
  if (wrong.length === 0) return;
  const qemu = lacks(QEMU) ? undefined : runOnQemu(disk);
  const shown = wrong.slice(0, CASES_SHOWN).map((at) => {
    const theirs = qemu ? `\nQEMU: ${describeResult(resultOf(qemu, at))}` : '';
    return `${disassembleCase(program, at)}\nours: ${describeResult(resultOf(ours, at))}${theirs}`;
  });
  assert.fail(`${wrong.length} cases differ; it ended with ${ours.ending}\n${shown.join('\n\n')}`);
}

describe('directed programs do what they do on QEMU', { skip: noAssembler }, () => {
  for (const name of DIRECTED_PROGRAMS) {
    checkReport(name, () => readFileSync(recordingOf(name), 'utf8'));
  }
});

describe(
  "where QEMU departs from Intel's manual, we follow the manual",
  { skip: noAssembler },
  () => {
    checkReport('manual', () => {
      const source = readFileSync(join(PROGRAMS, 'manual.s'), 'utf8');
      const checks = [...source.matchAll(/check "(.*)"[^]*?# expect (.*)/g)];
      return `${checks.map(([, name, values]) => `${name}: ${values}\n`).join('')}ends with power-off\n`;
    });
  },
);

describe('random programs leave what they leave on QEMU', { skip: noAssembler }, () => {
  for (const [name, shape] of Object.entries(RANDOM_PROGRAMS)) {
    test(name, async (t) => {
      const program = generateProgram(shape);
      const disk = assemble('random', program.code);
      const expected = readFileSync(recordingOf(name), 'utf8').match(/\S{4}/g)!;
      for (const [tier, options] of Object.entries(TIERS)) {
        await t.test(tier, () => checkDigests(program, disk, run(disk, options), expected));
      }
    });
  }
});

const rounds = Number(process.env.ORACLE_ROUNDS ?? 0);

describe(
  'new random programs agree with a live QEMU',
  { skip: !rounds && 'set ORACLE_ROUNDS' },
  () => {
    for (let round = 1; round <= rounds; round++) {
      for (const [name, shape] of Object.entries(RANDOM_PROGRAMS)) {
        const seed = shape.seed + 100 * round;
        test(`${name}, seed ${seed}`, () => {
          const program = generateProgram({ ...shape, seed });
          const disk = assemble('random', program.code);
          const expected = digests(program.code, runOnQemu(disk));
          for (const tier of [...Object.values(TIERS), { translationThreshold: 2 }]) {
            checkDigests(program, disk, run(disk, tier), expected);
          }
        });
      }
    }
  },
);
