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
