// Random bytes as guest code: the machine may fault or stop, but never throws, and the tiers agree.
import { test } from 'node:test';
import fc from 'fast-check';
import type { Machine } from '../../emulator/machine';
import { example } from '../support/commands';
import {
  addressOf,
  assertSameState,
  bootSectorMachine,
  runTo,
  runUntil,
  sampleMachine,
} from './machines';
import { dword } from './oracle/random/encoding';

const settings = { seed: 9, numRuns: Number(process.env.FUZZ_RUNS ?? 60), endOnFailure: true };
const STEPS = 3000;
const TIERS = [{ translate: false }, { translationThreshold: 0 }, {}];
const code = fc.uint8Array({ minLength: 200, maxLength: 200 });

function assertTiersAgree([interpreted, ...translated]: Machine[]) {
  const end = interpreted.position + STEPS;
  runUntil(interpreted, end);
  for (const machine of translated) {
    runUntil(machine, end);
    assertSameState(machine.save(), interpreted.save());
  }
}

test('in a boot sector', () => {
  const agree = (bytes: Uint8Array) =>
    assertTiersAgree(TIERS.map((tier) => bootSectorMachine(bytes, tier)));
  fc.assert(fc.property(code, agree), settings);
});

test('in a real-mode loop', () => {
  const byte = fc.nat(255);
  const prefixes = fc.subarray([0x66, 0x26, 0x36, 0x64]);
  const arithmetic = fc.nat(31).map((index) => (index >> 2) * 8 + (index & 3));
  const opcode = fc.oneof(arithmetic, fc.constantFrom(0x88, 0x89, 0x8a, 0x8b));
  // A register, or memory with one byte of displacement.
  const operands = fc.oneof(
    byte.map((bits) => [0xc0 | bits]),
    fc.tuple(byte, byte).map(([bits, displacement]) => [0x40 | (bits & 0x3f), displacement]),
  );
  const body = fc.array(fc.tuple(prefixes, opcode, operands), { maxLength: 6 });
  const registers = fc.uint8Array({ minLength: 16, maxLength: 16 });
  const agree = (instructions: unknown[], values: Uint8Array, wideCount: boolean) => {
    const moves = [0, 1, 2, 3, 5, 6, 7].flatMap((number) => [
      0xb8 + number,
      ...values.subarray(2 * number, 2 * number + 2),
    ]);
    const loadEsFromDx = [0x8e, 0xc2];
    const loop = [...(instructions.flat(2) as number[]), ...(wideCount ? [0x67] : []), 0xe2];
    const bytes = Uint8Array.from([...moves, ...loadEsFromDx, ...loop, -loop.length - 1, 0xf4]);
    assertTiersAgree(TIERS.map((tier) => bootSectorMachine(bytes, tier)));
  };
  fc.assert(fc.property(body, registers, fc.boolean(), agree), settings);
});

for (const [place, address] of [
  ['the kernel', addressOf('syscall_handler')],
  ['a user program', addressOf('main', example('hello'))],
] as const) {
  test(`in ${place}`, () => {
    const machines = TIERS.map((tier) => sampleMachine('hello', tier));
    const starts = machines.map((machine) => (runTo(machine, address), machine.save()));
    // Registers that point at memory let the code live past its first few instructions.
    const registers = fc.array(fc.oneof(fc.integer({ min: -64, max: 64 }), fc.integer()), {
      minLength: 8,
      maxLength: 8,
    });
    const agree = (bytes: Uint8Array, values: number[], trapFlag: boolean) => {
      machines.forEach((machine, at) => {
        machine.restore(starts[at]);
        machine.memory.write(address, bytes);
        const { esp } = machine.registers;
        values.forEach((value, number) => {
          machine.registers.setGeneral(number, Math.abs(value) <= 64 ? esp - 200 + value : value);
        });
        machine.registers.esp = esp;
        if (trapFlag) machine.registers.eflags |= 0x100;
      });
      assertTiersAgree(machines);
    };
    const rarely = fc.nat(7).map((number) => number === 7);
    fc.assert(fc.property(code, registers, rarely, agree), settings);
  });
}

test('with a GDT that is short, or lies across two pages', () => {
  const [CODE, POINTER, BOUNDARY] = [addressOf('syscall_handler'), 0xc0300000, 0xc0302000];
  const FLAT = [0x9b, 0x93, 0xf3].flatMap((kind) => [0xff, 0xff, 0, 0, 0, kind, 0xcf, 0]);
  const TABLE = Uint8Array.from([...FLAT.slice(8, 16), ...FLAT, ...FLAT]);
  const machines = TIERS.map((tier) => sampleMachine('hello', tier));
  const starts = machines.map((machine) => (runTo(machine, CODE), machine.save()));
  const agree = (before: number, limit: number, selectors: number[]) => {
    const loadGdt = [0x0f, 0x01, 0x15, ...dword(POINTER)];
    const loadFs = (selector: number) => [0xb8, ...dword(selector), 0x8e, 0xe0];
    machines.forEach((machine, at) => {
      machine.restore(starts[at]);
      machine.memory.write(BOUNDARY - before, TABLE);
      machine.memory.write(POINTER, Uint8Array.of(limit, 0, ...dword(BOUNDARY - before)));
      machine.memory.write(CODE, Uint8Array.from([...loadGdt, ...selectors.flatMap(loadFs), 0xf4]));
    });
    assertTiersAgree(machines);
  };
  // The first loads succeed, and so bring the table into the TLB.
  const selectors = fc.nat(63).map((last) => [0x10, 0x10, last & ~4, last]);
  fc.assert(fc.property(fc.nat(64), fc.integer({ min: 20, max: 60 }), selectors, agree), {
    ...settings,
    numRuns: 5 * settings.numRuns,
  });
});
