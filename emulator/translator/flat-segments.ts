// Translated code loads only flat segments from the GDT, so that it can go on as it is.
import { Attribute, Selector } from '../cpu/descriptors';
import { Page, Segment, SegmentField, segmentWord, TlbEntry, TlbTable, Word } from '../layout';
import { Local, pushTlbMiss, tlbIndex } from './conventions';
import { type Assembler, Op } from './wasm/assembler';

const FLAT_LOW_WORD = 0xffff;
const TABLE_BYTES = (TlbTable.Write - TlbTable.Read) * 4;

/** Takes the slow path if the top of the stack is not 0. */
export type DeclineIf = () => void;

/** Pops the address of 8 bytes in a system table, for `pushSystemWord` to read. */
export function locateSystemBytes(code: Assembler, declineIf: DeclineIf): void {
  pushTlbMiss(code.set(Local.Address), TlbTable.Read, 8);
  declineIf();
  code.get(Local.Address).get(Local.Entry).op(Op.Add).set(Local.Host);
}

export function pushSystemWord(code: Assembler, offset: 0 | 4): Assembler {
  return code.get(Local.Host).memory(Op.Load, TlbEntry.Bias + offset);
}

/** Looks the GDT up once for all the checks that follow: translated code never changes the TLB. */
export function locateGdt(code: Assembler): void {
  const table = tlbIndex(code.word(Word.GdtBase).tee(Local.Address)).tee(Local.Host);
  table.memory(Op.Load, TlbTable.Read * 4).set(Local.Entry);
  code.setWord(Word.GdtHost, () => code.get(Local.Address).get(Local.Entry).op(Op.Add));
  // The last offset in this page, or in the next if that follows it in the host's memory too.
  code
    .get(Local.Host)
    .with(Op.Add, 4)
    .with(Op.And, TABLE_BYTES - 1);
  code
    .memory(Op.Load, TlbTable.Read * 4)
    .get(Local.Entry)
    .op(Op.Eq)
    .with(Op.Shl, Page.Shift);
  code.get(Local.Address).with(Op.Xor, -1).with(Op.And, Page.OffsetMask).op(Op.Add);
  code.tee(Local.Value).word(Word.GdtLimit).get(Local.Value).word(Word.GdtLimit).op(Op.LtU);
  code.op(Op.Select).set(Local.Value);
  code.setWord(Word.GdtReach, () => {
    code.get(Local.Value).with(Op.Sub, 7).with(Op.ShrU, 3).const(0);
    code.get(Local.Value).with(Op.GeU, 7).get(Local.Entry).op(Op.And).op(Op.Select);
  });
}

/** Checks the descriptor of a selector, and leaves its DPL bits in `Local.Entry`. */
export function checkFlat(
  code: Assembler,
  selector: Local,
  kind: Attribute,
  declineIf: DeclineIf,
): void {
  // The null selector and those of the LDT come out far too large.
  code.get(selector).with(Op.And, Selector.Identity).with(Op.Sub, 8).with(Op.Rotr, 3);
  code.word(Word.GdtReach).op(Op.GeU);
  declineIf();
  code.word(Word.GdtHost).get(selector).with(Op.And, Selector.Offset).op(Op.Add).set(Local.Host);
  pushSystemWord(code, 4)
    .with(Op.Xor, kind | Attribute.LimitHigh)
    .tee(Local.Entry);
  code.with(Op.And, ~Attribute.Dpl);
  pushSystemWord(code, 0).with(Op.Xor, FLAT_LOW_WORD).op(Op.Or);
  declineIf();
}

/** Like `checkFlat`, for a selector whose RPL must equal its DPL. */
export function checkFlatAtRpl(
  code: Assembler,
  selector: Local,
  kind: Attribute,
  declineIf: DeclineIf,
): void {
  checkFlat(code, selector, kind, declineIf);
  pushRplAsDpl(code, selector).get(Local.Entry).op(Op.Ne);
  declineIf();
}

export function pushRplAsDpl(code: Assembler, selector: Local): Assembler {
  return code.get(selector).with(Op.And, Selector.Rpl).with(Op.Shl, Attribute.DplShift);
}

/** `pushDpl` pushes the DPL in its place among the attributes. */
export function installFlat(
  code: Assembler,
  segment: Segment,
  selector: Local,
  pushDpl: () => Assembler,
): void {
  const kind = segment === Segment.Cs ? Attribute.FlatCode : Attribute.FlatData;
  code.setWord(segmentWord(segment, SegmentField.Selector), () => code.get(selector));
  code.setWord(segmentWord(segment, SegmentField.Attributes), () => pushDpl().with(Op.Or, kind));
  if (segment < Segment.Fs) return;
  code.setWord(segmentWord(segment, SegmentField.Base), () => code.const(0));
  code.setWord(segmentWord(segment, SegmentField.Limit), () => code.const(-1));
}
