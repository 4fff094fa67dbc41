// REP MOVS and REP STOS in one go, where they go upwards and stay within their pages.
import { Flag } from '../../cpu/control-bits';
import { Page, TlbEntry, Word } from '../../layout';
import { Local, MAX_REGION_INSTRUCTIONS, tlbIndex } from '../conventions';
import type { Emit, Emitter } from '../emitter';
import { Op } from '../wasm/assembler';

/** Leaves the length in bytes in `Local.Extra`. */
function checkCount(emitter: Emitter, size: number): void {
  const { code } = emitter;
  emitter.get(Local.Ecx).with(Op.Sub, 1).with(Op.GeU, Page.Size);
  code.word(Word.ControlFlags).with(Op.And, Flag.Direction).op(Op.Or);
  // The rest of the region counts on having its steps left.
  emitter
    .get(Local.Budget)
    .get(Local.Ecx)
    .with(Op.Add, MAX_REGION_INSTRUCTIONS)
    .op(Op.LeS)
    .op(Op.Or);
  emitter.declineIf();
  code.get(Local.Ecx).with(Op.Mul, size).set(Local.Extra);
}

function findHost(emitter: Emitter, pointer: Local, into: Local): void {
  const { code } = emitter;
  tlbIndex(emitter.get(pointer), emitter.ringLocal).memory(
    Op.Load,
    emitter.memory.table(pointer === Local.Edi) * 4,
  );
  code.tee(Local.Entry).with(Op.And, 1).op(Op.Eqz);
  code.get(pointer).with(Op.And, Page.OffsetMask).get(Local.Extra).op(Op.Add);
  code.with(Op.GtU, Page.Size).op(Op.Or);
  emitter.declineIf();
  code.get(pointer).get(Local.Entry).op(Op.Add).with(Op.Add, TlbEntry.Bias).set(into);
}

function advance(emitter: Emitter, pointers: readonly Local[]): void {
  const { code } = emitter;
  for (const pointer of pointers) {
    code.get(pointer).get(Local.Extra).op(Op.Add);
    emitter.set(pointer);
  }
  code.get(Local.Budget).get(Local.Ecx).op(Op.Sub).with(Op.Add, 1);
  emitter.set(Local.Budget);
  code.const(0);
  emitter.set(Local.Ecx);
  // The interpreter may have begun it.
  code.setWord(Word.Repeating, () => code.const(0));
}

export const STRINGS = {
  movs(emitter, { size }): void {
    const { code } = emitter;
    checkCount(emitter, size);
    findHost(emitter, Local.Esi, Local.Value);
    findHost(emitter, Local.Edi, Local.Host);
    // A copy onto its own source repeats a pattern.
    code.get(Local.Host).get(Local.Value).op(Op.Sub).get(Local.Extra).op(Op.LtU);
    emitter.declineIf();
    code.get(Local.Host).get(Local.Value).get(Local.Extra).memoryCopy();
    advance(emitter, [Local.Esi, Local.Edi]);
  },

  stos(emitter, { size }): void {
    const { code } = emitter;
    checkCount(emitter, size);
    findHost(emitter, Local.Edi, Local.Host);
    if (size > 1) {
      emitter.get(Local.Eax).get(Local.Eax).with(Op.Rotl, 8).op(Op.Ne);
      emitter.declineIf();
    }
    code.get(Local.Host);
    emitter.get(Local.Eax).get(Local.Extra).memoryFill();
    advance(emitter, [Local.Edi]);
  },
} satisfies Record<string, Emit>;
