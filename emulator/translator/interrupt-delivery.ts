// Delivers interrupts that have no error code in their usual case: no observer, flat segments, and
// a gate into ring 0.
import { Flag } from '../cpu/control-bits';
import { Attribute, SystemType } from '../cpu/descriptors';
import { Vector } from '../cpu/exception';
import { Gate, Tss } from '../cpu/interrupts';
import {
  Area,
  Page,
  Segment,
  SegmentField,
  segmentWord,
  TlbEntry,
  TlbTable,
  Word,
} from '../layout';
import { Exit, INT_LENGTH, Local, pushTlbMiss } from './conventions';
import { pushEflags } from './flag-emitter';
import {
  checkFlatAtRpl,
  type DeclineIf,
  installFlat,
  locateGdt,
  locateSystemBytes,
  pushSystemWord,
} from './flat-segments';
import { Assembler, Op } from './wasm/assembler';
import { compileFunction, type WasmFunction } from './wasm/module';

/** The registers stay in memory here, so their locals serve as these. */
const VECTOR = Local.Ecx;
const GATE_HIGH = Local.Edx;
const CODE_SELECTOR = Local.Esi;
const STACK_SELECTOR = Local.Edi;
const RETURN_ADDRESS = Local.Extra;

/** Offsets in the frame that the processor pushes. */
const enum Frame {
  Eip = 0,
  Cs = 4,
  Eflags = 8,
  Esp = 12,
  Ss = 16,
}

const enum FrameSize {
  SameRing = 12,
  FromUser = 20,
}

/** Leaves the handler's address in `Local.Eip`. */
function readGate(code: Assembler, declineIf: DeclineIf): void {
  code.get(VECTOR).memory(Op.Load8U, Area.ObservedVectors);
  code.get(VECTOR).with(Op.Shl, 3).with(Op.Or, 7).word(Word.IdtLimit).op(Op.GtU).op(Op.Or);
  declineIf();
  code.word(Word.IdtBase).get(VECTOR).with(Op.Shl, 3).op(Op.Add);
  locateSystemBytes(code, declineIf);
  pushSystemWord(code, 0).tee(Local.Eip).with(Op.ShrU, 16).set(CODE_SELECTOR);
  pushSystemWord(code, 4).tee(GATE_HIGH).with(Op.And, ~0xffff);
  code.get(Local.Eip).with(Op.And, 0xffff).op(Op.Or).set(Local.Eip);
  code.get(GATE_HIGH).with(Op.And, 0xff00 & ~(Attribute.Dpl | Gate.Trap));
  code.with(Op.Ne, Attribute.Present | (SystemType.InterruptGate << Attribute.TypeShift));
  code.get(GATE_HIGH).with(Op.ShrU, Attribute.DplShift).with(Op.And, 3).word(Word.Cpl).op(Op.LtU);
  code.get(Local.Status).with(Op.Ne, Exit.Trap).op(Op.And).op(Op.Or);
  declineIf();
  checkKernelSegment(code, CODE_SELECTOR, Attribute.FlatCode, declineIf);
}

function checkKernelSegment(
  code: Assembler,
  selector: Local,
  kind: Attribute,
  declineIf: DeclineIf,
): void {
  checkFlatAtRpl(code, selector, kind, declineIf);
  code.get(Local.Entry);
  declineIf();
}

/** Makes room below `Local.Esp`, and leaves its host address in `Local.Host`. */
function reserveFrame(code: Assembler, size: number, declineIf: DeclineIf): void {
  code.get(Local.Esp).with(Op.Sub, size).tee(Local.Esp).set(Local.Address);
  pushTlbMiss(code, TlbTable.Write, size);
  code.get(Local.Address).with(Op.And, Page.OffsetMask).word(Word.StackFloor).op(Op.LtU).op(Op.Or);
  declineIf();
  code.get(Local.Address).get(Local.Entry).op(Op.Add).set(Local.Host);
}

function storeInFrame(code: Assembler, offset: Frame, push: () => unknown): void {
  code.get(Local.Host);
  push();
  code.memory(Op.Store, TlbEntry.Bias + offset);
}

function switchToKernelStack(code: Assembler, declineIf: DeclineIf): void {
  code.word(segmentWord(Segment.Task, SegmentField.Limit)).with(Op.LeU, Tss.Ss0);
  declineIf();
  code.word(segmentWord(Segment.Task, SegmentField.Base)).with(Op.Add, Tss.Esp0);
  locateSystemBytes(code, declineIf);
  pushSystemWord(code, 0).set(Local.Esp);
  pushSystemWord(code, 4).with(Op.And, 0xffff).set(STACK_SELECTOR);
  checkKernelSegment(code, STACK_SELECTOR, Attribute.FlatData, declineIf);
  reserveFrame(code, FrameSize.FromUser, declineIf);
  storeInFrame(code, Frame.Ss, () => code.word(segmentWord(Segment.Ss, SegmentField.Selector)));
  storeInFrame(code, Frame.Esp, () => code.word(Word.Esp));
  installFlat(code, Segment.Ss, STACK_SELECTOR, () => code.const(0));
  code.setWord(Word.Cpl, () => code.const(0));
}

/** `Local.Status` is `Exit.Trap`, or `Exit.Interrupt` plus a vector. */
export function deliverInterrupt(code: Assembler, declineIf: DeclineIf): void {
  const pushIsInstruction = (): Assembler => code.get(Local.Status).with(Op.Ne, Exit.Trap);
  code.get(Local.Status).with(Op.Sub, Exit.Interrupt).const(Vector.Debug);
  pushIsInstruction().op(Op.Select).set(VECTOR);
  pushIsInstruction().with(Op.Mul, INT_LENGTH).word(Word.Eip).op(Op.Add).set(RETURN_ADDRESS);
  enterHandler(code, declineIf);
  code.setWord(Word.Budget, () => {
    code.word(Word.Budget);
    pushIsInstruction().op(Op.Sub);
  });
}

/** The function takes the vector of an interrupt that returns to EIP, and gives 0 if it declines. */
export function compileDelivery(memory: WebAssembly.Memory): WasmFunction {
  const code = new Assembler();
  code.get(0).set(VECTOR).const(Exit.Trap).set(Local.Status).word(Word.Eip).set(RETURN_ADDRESS);
  locateGdt(code);
  const declined = code.open(Op.Block);
  enterHandler(code, () => code.brIf(declined));
  code.const(1).op(Op.Return).end().const(0);
  return compileFunction([code], Local.Count, memory);
}

function enterHandler(code: Assembler, declineIf: DeclineIf): void {
  readGate(code, declineIf);
  code.word(Word.Cpl).open(Op.If);
  switchToKernelStack(code, declineIf);
  code.op(Op.Else).word(Word.Esp).set(Local.Esp);
  reserveFrame(code, FrameSize.SameRing, declineIf);
  code.end();
  storeInFrame(code, Frame.Eflags, () => pushEflags({ get: (word) => code.word(word) }, code));
  storeInFrame(code, Frame.Cs, () => code.word(segmentWord(Segment.Cs, SegmentField.Selector)));
  storeInFrame(code, Frame.Eip, () => code.get(RETURN_ADDRESS));
  installFlat(code, Segment.Cs, CODE_SELECTOR, () => code.const(0));
  code.setWord(Word.ControlFlags, () => {
    const kept = ~(Flag.Trap | Flag.NestedTask);
    code
      .const(kept)
      .const(kept & ~Flag.Interrupt)
      .get(GATE_HIGH)
      .with(Op.And, Gate.Trap);
    code.op(Op.Select).word(Word.ControlFlags).op(Op.And);
  });
  code.setWord(Word.Esp, () => code.get(Local.Esp));
  code.setWord(Word.Eip, () => code.get(Local.Eip));
}
