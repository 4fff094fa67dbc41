import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { InstructionMemo } from '../../../emulator/code/instruction-memo';
import { Decoder } from '../../../emulator/cpu/decoder';

test('the memo gives what the decoder would, or nothing', () => {
  const memo = new InstructionMemo();
  let hits = 0;
  // Few values, so that instructions often share their first bytes and differ in length.
  const byte = fc.constantFrom(0x00, 0x04, 0x05, 0x24, 0x25, 0x66, 0x81, 0x8b, 0xc7, 0xe8, 0xff);
  const agrees = (bytes: number[]) => {
    const [low, high] = new Int32Array(Uint8Array.from(bytes).buffer);
    const decoded = new Decoder((at) => bytes[at] ?? 0).decode(0, 4);
    const found = memo.find(low, high);
    if (found) {
      assert.deepEqual(found, decoded);
      hits++;
    } else memo.add(low, high, decoded);
  };
  fc.assert(fc.property(fc.array(byte, { minLength: 12, maxLength: 12 }), agrees), {
    seed: 1,
    numRuns: 20_000,
  });
  assert.ok(hits > 5000, `only ${hits} were found`);
});
