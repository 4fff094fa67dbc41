// Translated code loads only flat segments from the GDT, so that it can go on as it is.
import { Attribute, Selector } from '../cpu/descriptors';
import { Segment, SegmentField, segmentWord, TlbEntry, TlbTable, Word } from '../layout';
import { Local, pushTlbMiss } from './conventions';
import { type Assembler, Op } from './wasm/assembler';

const FLAT_LOW_WORD = 0xffff;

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

/** Checks the descriptor of a selector, and leaves its DPL bits in `Local.Entry`. */
export function checkFlat(
  code: Assembler,
  selector: Local,
  kind: Attribute,
  declineIf: DeclineIf,
): void {
  code.get(selector).with(Op.And, Selector.Local).get(selector).with(Op.LtU, 8).op(Op.Or);
  code.get(selector).with(Op.Or, 7).word(Word.GdtLimit).op(Op.GtU).op(Op.Or);
  declineIf();
  code.word(Word.GdtBase).get(selector).with(Op.And, Selector.Offset).op(Op.Add);
  locateSystemBytes(code, declineIf);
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
