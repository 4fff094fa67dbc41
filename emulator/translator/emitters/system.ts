// The usual cases of what a kernel does on its way into and out of an interrupt.
import { Flag } from '../../cpu/control-bits';
import { Attribute, Selector } from '../../cpu/descriptors';
import { Segment, SegmentField, segmentWord, Word } from '../../layout';
import { Local } from '../conventions';
import type { Emit, Emitter } from '../emitter';
import { loadEflags } from '../flag-emitter';
import { checkFlat, checkFlatAtRpl, installFlat, pushRplAsDpl } from '../flat-segments';
import { Op } from '../wasm/assembler';

const USER_DPL = Attribute.Dpl;

function changeControlFlags(operator: Op.And | Op.Or, mask: number): Emit {
  return ({ code }) =>
    code.setWord(Word.ControlFlags, () => code.word(Word.ControlFlags).with(operator, mask));
}

/** Loads the selector in `Local.Value`. */
function loadDataSegment(emitter: Emitter, segment: Segment): void {
  const { code } = emitter;
  checkFlat(code, Local.Value, Attribute.FlatData, () => emitter.declineIf());
  pushRplAsDpl(code, Local.Value).get(Local.Entry).op(Op.GtU);
  emitter.declineIf();
  installFlat(code, segment, Local.Value, () => code.get(Local.Entry));
}

/** Declines flags in `Local.Value` that hold any of `bits`, or that let a waiting interrupt in. */
function checkPoppedFlags(emitter: Emitter, bits: number): void {
  const { code } = emitter;
  code.word(Word.InterruptLine).with(Op.Mul, Flag.Interrupt).with(Op.Or, bits);
  code.get(Local.Value).op(Op.And);
  emitter.declineIf();
}

/** The part of IRET that returns to ring 3; the frame's ESP and SS are in two locals. */
function switchToUserStack(emitter: Emitter, esp: Local, selector: Local): void {
  const { code } = emitter;
  const declineIf = (): void => emitter.declineIf();
  code
    .word(Word.UserEntryObservers)
    .get(selector)
    .with(Op.And, Selector.Rpl)
    .with(Op.Ne, 3)
    .op(Op.Or);
  // The interpreter knows how to take the kernel's segments away from a program.
  for (const segment of [Segment.Es, Segment.Ds, Segment.Fs, Segment.Gs]) {
    code.word(segmentWord(segment, SegmentField.Attributes)).with(Op.And, Attribute.Dpl);
    code.with(Op.Ne, USER_DPL).op(Op.Or);
  }
  declineIf();
  checkFlatAtRpl(code, selector, Attribute.FlatData, declineIf);
  installFlat(code, Segment.Ss, selector, () => code.const(USER_DPL));
  code.setWord(Word.Cpl, () => code.const(3));
  emitter.storeRegister(Word.Esp, 4, esp);
}

export const ANY_RING = {
  cld: changeControlFlags(Op.And, ~Flag.Direction),
  std: changeControlFlags(Op.Or, Flag.Direction),

  pushSegment(emitter, { variant }): void {
    emitter.code.word(segmentWord(variant, SegmentField.Selector)).set(Local.Value);
    emitter.push(Local.Value);
  },
} satisfies Record<string, Emit>;

/** For ring 0, and any segment but CS and SS. */
export const SEGMENT_LOADS = {
  movToSegment(emitter, instruction): void {
    emitter.read(instruction, instruction.target, 2).with(Op.And, 0xffff).set(Local.Value);
    loadDataSegment(emitter, instruction.variant);
  },

  popSegment(emitter, instruction): void {
    emitter.peek(0).with(Op.And, 0xffff).set(Local.Value);
    loadDataSegment(emitter, instruction.variant);
    emitter.offsetRegister(Word.Esp, Word.Esp, 4);
  },
} satisfies Record<string, Emit>;

/** A kernel loads CR3 at every thread switch, often with what it holds. The TLB is never stale. */
export const movToCr3: Emit = (emitter, instruction) => {
  emitter.read(instruction, instruction.target).word(Word.Cr3).op(Op.Ne);
  emitter.declineIf();
};

export const RING_ZERO = {
  cli: changeControlFlags(Op.And, ~Flag.Interrupt),

  /** With no interrupt waiting and no alarm before the next step, its delay makes no difference. */
  sti(emitter, instruction): void {
    emitter.code.word(Word.InterruptLine);
    emitter.declineIf();
    changeControlFlags(Op.Or, Flag.Interrupt)(emitter, instruction);
  },

  popf(emitter): void {
    emitter.peek(0).set(Local.Value);
    checkPoppedFlags(emitter, Flag.Trap);
    loadEflags(emitter, Local.Value);
    emitter.offsetRegister(Word.Esp, Word.Esp, 4);
  },

  iret(emitter): void {
    const { code } = emitter;
    const selector = Local.Left;
    code.word(Word.ControlFlags).with(Op.And, Flag.NestedTask);
    emitter.declineIf();
    emitter.peek(0).set(Local.Extra);
    emitter.peek(4).with(Op.And, 0xffff).set(selector);
    emitter.peek(8).set(Local.Value);
    checkPoppedFlags(emitter, Flag.Virtual8086);
    checkFlatAtRpl(code, selector, Attribute.FlatCode, () => emitter.declineIf());
    code.get(Local.Entry).op(Op.Eqz).open(Op.If);
    const path = emitter.path.meet();
    emitter.offsetRegister(Word.Esp, Word.Esp, 12);
    emitter.path = path;
    code.op(Op.Else).get(Local.Entry).with(Op.Ne, USER_DPL);
    emitter.declineIf();
    emitter.peek(12).set(Local.Right);
    emitter.peek(16).with(Op.And, 0xffff).set(Local.Status);
    switchToUserStack(emitter, Local.Right, Local.Status);
    code.end();
    installFlat(code, Segment.Cs, selector, () => pushRplAsDpl(code, selector));
    loadEflags(emitter, Local.Value);
  },
} satisfies Record<string, Emit>;
