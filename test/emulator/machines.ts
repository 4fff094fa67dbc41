import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ElfFile } from '../../debug-info/elf/elf-file';
import { MemoryDisk } from '../../emulator/disk-image';
import { Machine, type MachineOptions, type Snapshot } from '../../emulator/machine';
import { Boot } from '../../pintos/boot/boot';
import type { BootPlan } from '../../pintos/boot/boot-plan';
import { parseLaunch } from '../../pintos/boot/launch';
import { example, running, SAMPLE_BUILD } from '../support/commands';

export type Settings = Partial<MachineOptions>;

export function machineFor(plan: BootPlan, settings: Settings = {}) {
  const { disks, memory } = new Boot(plan).machine;
  return new Machine({ memoryBytes: memory.size, disks, clockHz: plan.clockHz, ...settings });
}

/** The sample about to boot and run a program. A slow clock gives it many timer interrupts. */
export function sampleMachine(command: string, settings: Settings = {}) {
  const args = running(command, ['-p', example('child'), '-a', 'child']);
  return machineFor(parseLaunch(args, SAMPLE_BUILD).plan, { clockHz: 2_000_000, ...settings });
}

/** A machine whose boot sector starts with these bytes. */
export function bootSectorMachine(code: ArrayLike<number>, settings: Settings = {}) {
  const bytes = new Uint8Array(64 * 512);
  bytes.set(code);
  bytes.set([0x55, 0xaa], 510);
  return new Machine({ memoryBytes: 2 << 20, disks: [new MemoryDisk(bytes)], ...settings });
}

export function addressOf(name: string, file = join(SAMPLE_BUILD, 'kernel.o')) {
  return new ElfFile(readFileSync(file), file).symbols.named(name)[0].address;
}

export function runTo(machine: Machine, address: number) {
  const hook = machine.onExecute(address, () => machine.requestStop());
  assert.equal(machine.run(1e9).kind, 'requested');
  hook.dispose();
}

/** Goes on past every stop that the machine can go on from. */
export function runUntil(machine: Machine, position: number) {
  for (let before = -1; before !== machine.position && machine.position < position;) {
    before = machine.position;
    machine.run(position - before);
  }
}

export function consoleOf(machine: Machine) {
  const printed = { text: '' };
  machine.onSerialOutput = (byte) => (printed.text += String.fromCharCode(byte));
  return printed;
}

/** A frame that was never written is the same as a frame of zeros. */
const ZEROS = new Uint8Array(4096);

export function assertSameState(actual: Snapshot, expected: Snapshot) {
  assert.deepEqual({ ...actual, frames: [] }, { ...expected, frames: [] });
  const differing = actual.frames.findIndex(
    (frame, at) => !isDeepStrictEqual(frame ?? ZEROS, expected.frames[at] ?? ZEROS),
  );
  assert.equal(differing, -1, `frame ${differing} differs at step ${actual.position}`);
}
