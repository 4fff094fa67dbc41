import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DW_AT } from '../../debug-info/dwarf/constants';
import { evaluateLocation, evaluateNumber } from '../../debug-info/dwarf/expression';
import { DW_OP } from '../../debug-info/dwarf/operations';

const EBX = 3;
const state = {
  register: (number) => (number === EBX ? 40 : undefined),
  readMemory: () => new Uint8Array(),
};

test('a piece that is lost does not cost the others', () => {
  const half = (register) => [DW_OP.breg0 + register, 2, DW_OP.stack_value, DW_OP.piece, 4];
  const location = evaluateLocation(Uint8Array.of(...half(0), ...half(EBX)), { state, origin: '' });
  assert.deepEqual(
    location.pieces.map((piece) => piece.location),
    [
      { kind: 'unavailable', reason: 'optimized out' },
      { kind: 'value', bytes: Uint8Array.of(42, 0, 0, 0) },
    ],
  );
});

test('a DWARF procedure shares the stack, and may not call itself for ever', () => {
  const procedures = [Uint8Array.of(DW_OP.dup, DW_OP.mul), Uint8Array.of(DW_OP.call2, 1, 0)];
  const unit = {
    offset: 0,
    entryAt: (at) => ({
      unit,
      has: (name) => name === DW_AT.location,
      block: () => procedures[at],
    }),
  };
  const run = (...code) => evaluateNumber(Uint8Array.of(...code), { state, origin: '', unit });
  assert.equal(run(DW_OP.lit0 + 7, DW_OP.call2, 0, 0, DW_OP.plus_uconst, 1), 50);
  assert.throws(() => run(DW_OP.call2, 1, 0), /never ends/);
});
