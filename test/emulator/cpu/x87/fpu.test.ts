// QEMU's x87 is itself approximate, so the oracle here is the processor that runs the test.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import iced from 'iced-x86';
import { magnitude, inUnitsOf, bitLength } from '../../../../emulator/cpu/x87/float';
import { decode, EXTENDED } from '../../../../emulator/cpu/x87/formats';
import { Fpu } from '../../../../emulator/cpu/x87/fpu';
import { folderWith, lacks } from '../../../support/commands';
import { Dice } from '../../oracle/random/dice';
import { dword } from '../../oracle/random/encoding';

// The layout of a record in host-x87.c.
const [REGISTERS, MEMORY, INSTRUCTION, FLAGS, RECORD_BYTES] = [28, 108, 118, 120, 128];
const CASES = Number(process.env.FUZZ_RUNS ?? 6000);
const TRANSCENDENTAL = /^F(2xm1|yl2x|ptan|patan|sin|cos)/;
const LEFT_OUT = /^(INVALID|Fisttp|Fldenv|Fnstenv|Frstor|Fnsave|Fldcw|Fnstsw|Fninit|Fstpnce)/;
const noHost =
  process.platform !== 'linux' || process.arch !== 'x64' ? 'needs Linux on x86-64' : lacks('gcc');

function runOurs(input: Buffer): Buffer {
  const record = Buffer.from(input);
  const bus = {
    read: (at: number, length: number) => Uint8Array.from(record.subarray(at, at + length)),
    write: (at: number, bytes: Uint8Array) => record.set(bytes, at),
    eflags: record.readUInt32LE(FLAGS),
    setAx: () => {},
    invalidOpcode: () => assert.fail('invalid opcode'),
  };
  const fpu = new Fpu(bus);
  fpu.execute(0xdd, 0x27, 0, 4);
  fpu.execute(record[INSTRUCTION], record[INSTRUCTION + 1], MEMORY, 4);
  fpu.execute(0xdd, 0x37, 0, 4);
  record.writeUInt32LE(bus.eflags, FLAGS);
  return record;
}

function nameOf(instruction: number[]) {
  const decoder = new iced.Decoder(32, Uint8Array.from(instruction), 0);
  const decoded = decoder.decode();
  const name = iced.Mnemonic[decoded.mnemonic];
  decoded.free();
  decoder.free();
  return name;
}

const INSTRUCTIONS = [0xd8, 0xd9, 0xda, 0xdb, 0xdc, 0xdd, 0xde, 0xdf]
  .flatMap((opcode) => Array.from({ length: 256 }, (_, modrm) => [opcode, modrm]))
  .filter(([, modrm]) => modrm >= 0xc0 || (modrm & 0xc7) === 7)
  .map((bytes) => ({ bytes, name: nameOf(bytes) }));

function extended(dice: Dice, exponent: number) {
  const integerBit = exponent === 0 || dice.oneIn(100) ? 0 : 0x80000000;
  const [low, high] = dice.oneIn(6) ? [0, dice.pick([0, 1 << 30])] : [dice.word(), dice.word()];
  const sign = dice.below(2) << 15;
  return [
    ...dword(low),
    ...dword((high & 0x7fffffff) | integerBit),
    ...dword(exponent | sign).slice(0, 2),
  ];
}

function anyExponent(dice: Dice) {
  const edge = dice.pick([-16383, -16350, -1050, -140, 15, 31, 63, 127, 1023, 16380, 16384]);
  const power = dice.oneIn(3)
    ? edge + (dice.oneIn(2) ? 0 : dice.below(9) - 4)
    : dice.below(40) - 20;
  return Math.min(Math.max(0x3fff + power, 0), 0x7fff);
}

function makeRecord(dice: Dice, bytes: number[], register: () => number[], empty: boolean) {
  const record = Buffer.alloc(RECORD_BYTES);
  const top = dice.below(8);
  record.writeUInt16LE(0x7f | (dice.pick([0, 2, 3, 3]) << 8) | (dice.below(4) << 10), 0);
  record.writeUInt16LE(top << 11, 4);
  const emptied = empty && dice.oneIn(10) ? dice.below(8) : 7;
  record.writeUInt16LE(3 << (2 * ((top + emptied) & 7)), 8);
  for (let index = 0; index < 8; index++) record.set(register(), REGISTERS + index * 10);
  record.set([...dword(dice.word()), ...dword(dice.word()), ...dice.bytes(2)], MEMORY);
  if (nameOf(bytes) === 'Fbld') record.write(`${dice.word()}${dice.word()}`, MEMORY, 'hex');
  record.set(bytes, INSTRUCTION);
  record.writeUInt32LE(dice.below(0x1000) & 0x8d5, FLAGS);
  return record;
}

const register = (record: Buffer, index: number) =>
  record.subarray(REGISTERS + index * 10, REGISTERS + index * 10 + 10);

function describeState(record: Buffer) {
  const hex = (bytes: Buffer) => Buffer.from(bytes).reverse().toString('hex');
  return {
    status: hex(record.subarray(4, 6)),
    tags: hex(record.subarray(8, 10)),
    registers: [0, 1, 2, 3, 4, 5, 6, 7].map((index) => hex(register(record, index))).join(' '),
    memory: hex(record.subarray(MEMORY, INSTRUCTION)),
    flags: record.readUInt32LE(FLAGS) & 0x8d5,
  };
}

describe("against this computer's x87", { skip: noHost }, () => {
  const program = join(folderWith(), 'host-x87');
  before(() => execFileSync('gcc', [join(import.meta.dirname, 'host-x87.c'), '-o', program]));

  function runOnHost(records: Buffer[]) {
    const output = execFileSync(program, { input: Buffer.concat(records), maxBuffer: Infinity });
    return records.map((_, at) => output.subarray(at * RECORD_BYTES, (at + 1) * RECORD_BYTES));
  }

  test('results, tags and status agree to the bit, in every rounding mode and precision', () => {
    const dice = new Dice(1);
    const exact = INSTRUCTIONS.filter(
      ({ name }) => !LEFT_OUT.test(name) && !TRANSCENDENTAL.test(name),
    );
    const names = [...new Set(exact.map(({ name }) => name))];
    const records = Array.from({ length: CASES }, (_, at) => {
      const name = names[at % names.length];
      const { bytes } = dice.pick(exact.filter((each) => each.name === name));
      return makeRecord(dice, bytes, () => extended(dice, anyExponent(dice)), true);
    });
    runOnHost(records).forEach((expected, at) => {
      const name = names[at % names.length];
      // The chip saw a stack fault, which QEMU and we do not.
      if (expected[4] & 0x40) return;
      // The chip stopped part way through a remainder, which we never do.
      if (name.startsWith('Fprem') && expected[5] & 0x04) return;
      const given = {
        instruction: records[at].toString('hex', INSTRUCTION, FLAGS),
        name,
        control: records[at][1],
        ...describeState(records[at]),
      };
      assert.deepEqual(
        { given, ...describeState(runOurs(records[at])) },
        { given, ...describeState(expected) },
      );
    });
  });

  test('transcendental functions agree to 48 bits', () => {
    const dice = new Dice(2);
    const instructions = INSTRUCTIONS.filter(({ name }) => TRANSCENDENTAL.test(name));
    const records = Array.from({ length: CASES / 6 }, (_, at) => {
      const { bytes, name } = instructions[at % instructions.length];
      // Within the domain of each: below 1 for f2xm1, and below 0.29 for fyl2xp1.
      const largest = name === 'Fyl2xp1' ? -3 : /^F(yl2x|patan)$/.test(name) ? 50 : -1;
      const operand = () => extended(dice, 0x3fff + largest - dice.below(dice.pick([4, 100])));
      return makeRecord(dice, bytes, operand, false);
    });
    runOnHost(records).forEach((expected, at) => {
      const ours = runOurs(records[at]);
      const story = JSON.stringify([records[at], ours, expected].map(describeState), undefined, 1);
      for (const index of [0, 1]) {
        const [a, b] = [ours, expected].map((record) => decode(register(record, index), EXTENDED));
        assert.deepEqual([a.kind, a.negative], [b.kind, b.negative], story);
        const unit = Math.min(a.exponent, b.exponent);
        const error = inUnitsOf(a, unit) - inUnitsOf(b, unit);
        const errorMagnitude = bitLength(error < 0n ? -error : error) + unit;
        assert.ok(a.kind !== 'finite' || errorMagnitude <= magnitude(b) - 48, story);
      }
    });
  });
});

test('a saved image is restored and saved again unchanged', () => {
  const dice = new Dice(3);
  for (let round = 0; round < 200; round++) {
    const record = makeRecord(dice, [0xd9, 0xd0], () => dice.bytes(10), true);
    record.set(dice.bytes(16), 12);
    const saved = runOurs(record);
    assert.deepEqual(saved.subarray(12, MEMORY), record.subarray(12, MEMORY));
    assert.deepEqual(runOurs(saved), saved);
  }
});

test('exactly the encodings that a Pentium Pro lacks are invalid', () => {
  const bus = {
    read: (_: number, length: number) => new Uint8Array(length),
    write: () => {},
    eflags: 0,
    setAx: () => {},
    invalidOpcode: () => assert.fail('invalid opcode'),
  };
  for (const { bytes, name } of INSTRUCTIONS) {
    const execute = () => new Fpu(bus).execute(bytes[0], bytes[1], 0, 4);
    if (name === 'INVALID' || name === 'Fisttp') assert.throws(execute, /invalid opcode/);
    else assert.doesNotThrow(execute, name);
  }
});
