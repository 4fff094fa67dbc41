import assert from 'node:assert/strict';
import { test } from 'node:test';
import iced from 'iced-x86';
import { Decoder } from '../../../emulator/cpu/decoder';
import { Dice } from '../oracle/random/dice';

const PENTIUM_PRO =
  /^(INTEL(8086|186|286|386|486)|FPU|FPU[23]87|CMOV|CX8|MULTIBYTENOP|PAUSE|TSC|MSR|CPUID)$/;
/** These are invalid on purpose, so their length does not matter. 0F 0D came with later chips. */
const ALWAYS_FAULTS = /^(Ud[012]|Rsm|Reservednop.*0F0D)/;
const PREFIXES = [[], [], [0x66], [0x67], [0x66, 0x67], [0xf3], [0x2e], [0xf0]];

for (const bits of [16, 32]) {
  test(`every Pentium Pro opcode has iced-x86's length in ${bits}-bit code`, () => {
    const dice = new Dice(bits);
    const wrong = new Map<string, string>();
    let checked = 0;
    for (let round = 0; round < 512 * Number(process.env.FUZZ_RUNS ?? 48); round++) {
      const opcode = round & 0x100 ? [0x0f, round & 0xff] : [round & 0xff];
      const bytes = Uint8Array.of(...dice.pick(PREFIXES), ...opcode, ...dice.bytes(13));
      const reference = new iced.Decoder(bits, bytes, iced.DecoderOptions.None);
      const expected = reference.decode();
      const features = [...expected.cpuidFeatures()].map((feature) => iced.CpuidFeature[feature]);
      if (!expected.isInvalid && features.every((feature) => PENTIUM_PRO.test(feature))) {
        const ours = new Decoder((address) => bytes[address]).decode(0, bits / 8);
        const name = iced.Code[expected.code];
        const faults = ALWAYS_FAULTS.test(name) && ours.operation === 'invalid';
        if (!faults && (ours.operation === 'invalid' || ours.length !== expected.length)) {
          wrong.set(
            name,
            `${Buffer.from(bytes).toString('hex')}: ${ours.operation}, ${ours.length}`,
          );
        }
        checked++;
      }
      expected.free();
      reference.free();
    }
    assert.deepEqual(Object.fromEntries(wrong), {});
    assert.ok(checked > 10_000);
  });
}
