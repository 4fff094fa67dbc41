// The loop that goes from block to block without leaving WebAssembly: through a region where the
// block has one, and else through the templates.
import { Dr6, Flag } from '../cpu/control-bits';
import { Area, TlbTable, Word } from '../layout';
import { Exit, Local, MAX_REGION_INSTRUCTIONS, tlbIndex } from './conventions';
import { locateGdt } from './flat-segments';
import { deliverInterrupt } from './interrupt-delivery';
import { Header, SLOT_MASK, STEPPING_SLOTS } from './templates/layout';
import { TemplateWriter } from './templates/template-writer';
import { Assembler, type Label, Op } from './wasm/assembler';
import {
  CALLEE,
  compileFunction,
  FUNCTION_TYPE,
  type Links,
  type WasmFunction,
} from './wasm/module';

function pushHeader(code: Assembler, field: Header): Assembler {
  return code.get(Local.Program).memory(Op.Load, field);
}

function setRing(code: Assembler): void {
  code
    .word(Word.Cpl)
    .with(Op.Mul, (TlbTable.User * 4) / 3)
    .set(Local.Ring);
}

/** Near the end of the budget the templates run, since they can stop at any block. */
function runRegion(code: Assembler, stopped: Label): void {
  pushHeader(code, Header.Region).open(Op.If);
  code.word(Word.Budget).with(Op.GtS, MAX_REGION_INSTRUCTIONS).open(Op.If);
  pushHeader(code.const(0), Header.Region).op(Op.CallIndirect).op(FUNCTION_TYPE).op(0);
  code.set(Local.Status).br(stopped).end().end();
}

function runTemplates(code: Assembler, shadowDistance: number, stopped: Label): void {
  code.const(Exit.Elsewhere).set(Local.Status);
  pushHeader(code, Header.Runs).tee(Local.Value);
  pushHeader(code, Header.HotAt).op(Op.Eq).brIf(stopped);
  code.const(Exit.Interpret).set(Local.Status);
  // One step is always left over, so no alarm is due right after this code.
  pushHeader(code.word(Word.Budget), Header.Steps).op(Op.Sub).tee(Local.Budget);
  code.with(Op.LeS, 0).brIf(stopped);
  code.setWord(Word.Budget, () => code.get(Local.Budget));
  code.get(Local.Program).get(Local.Value).with(Op.Add, 1).memory(Op.Store, Header.Runs);
  code.get(Local.Program).with(Op.Add, Header.Size).set(Local.Record);
  const branched = code.open(Op.Block);
  new TemplateWriter(code, shadowDistance).write({ branched, stopped });
  code.end().const(Exit.Chain).set(Local.Status);
  pushHeader(code, Header.Stepping).open(Op.If);
  code.setWord(Word.Dr6, () => code.word(Word.Dr6).with(Op.Or, Dr6.SingleStep));
  code.const(Exit.Trap).set(Local.Status).end();
}

/** Mirrors `slotAddress`. Pushes 1 if the slot holds the program for EIP. */
function findProgram(code: Assembler): void {
  tlbIndex(code.word(Word.Eip).tee(Local.Eip), Local.Ring).memory(Op.Load, TlbTable.Execute * 4);
  code.tee(Local.Entry).get(Local.Eip).op(Op.Add).with(Op.And, SLOT_MASK).with(Op.Shl, 2);
  code
    .word(Word.ControlFlags)
    .with(Op.And, Flag.Trap)
    .with(Op.Mul, STEPPING_SLOTS / Flag.Trap);
  code.op(Op.Add).memory(Op.Load, Area.ProgramSlots).tee(Local.Program).with(Op.Ne, 0);
  pushHeader(code, Header.Linear).get(Local.Eip).op(Op.Eq).op(Op.And);
  pushHeader(code, Header.TlbEntry).get(Local.Entry).op(Op.Eq).op(Op.And);
}

/**
 * The function takes the address of the first program, and returns the last `Exit`. Its links are
 * the regions and the caller of ports.
 */
export function compileDispatcher(
  memory: WebAssembly.Memory,
  links: Links,
  shadowDistance: number,
): WasmFunction {
  const code = new Assembler();
  setRing(code.get(0).set(Local.Program));
  locateGdt(code);
  const done = code.open(Op.Block);
  const again = code.open(Op.Loop);
  const stopped = code.open(Op.Block);
  runRegion(code, stopped);
  runTemplates(code, shadowDistance, stopped);
  code.end().get(Local.Status).open(Op.If);
  code.get(Local.Status).with(Op.LtU, Exit.Port).brIf(done);
  code.get(Local.Status).with(Op.Eq, Exit.Port).open(Op.If);
  code.const(Exit.Chain).set(Local.Status).get(Local.Value).op(Op.Call).op(CALLEE).brIf(done);
  code.op(Op.Else);
  deliverInterrupt(code, () => code.brIf(done));
  code.const(Exit.Chain).set(Local.Status).end().end();
  setRing(code);
  findProgram(code);
  code.brIf(again).end().end();
  code.setWord(Word.LastProgram, () => code.get(Local.Program)).get(Local.Status);
  return compileFunction([code], Local.DispatcherCount, memory, links);
}
