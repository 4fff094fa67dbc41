// The templates run cold code. Each is the translation of one form, wrapped in code that fetches
// the operands which a record names. So they need no warming up, as JavaScript would, and they
// mean just what translated code means. All state stays in memory from one record to the next.
import { type Instruction, Operand } from '../../cpu/instruction';
import { TlbTable, Word } from '../../layout';
import { Exit, Local, tlbIndex } from '../conventions';
import { Emitter } from '../emitter';
import { emitterFor } from '../emitters/emitters';
import { pushCondition } from '../flag-emitter';
import { Path } from '../path';
import { PortCall, usesPort } from '../port-calls';
import { Assembler, type Label, Op } from '../wasm/assembler';
import { FORMS, Special, StandIn } from './forms';
import { Field, Header, KEPT_TARGETS } from './layout';

/** Where the templates go when they are done. The state words are then exact. */
export interface TemplateExits {
  /** EIP is at the next block. */
  branched: Label;
  /** `Local.Status` says why. */
  stopped: Label;
}

function pushField(code: Assembler, field: number): Assembler {
  return code.get(Local.Record).memory(Op.Load, field);
}

function goToNextRecord(code: Assembler, next: Label): void {
  code.get(Local.Record).with(Op.Add, Field.Size).set(Local.Record).br(next);
}

function wordOf(local: number): number {
  return local === (Local.Budget as number) ? Word.Budget : local;
}

/** The field that says where a stand-in's operand lies, if the local is one in this form. */
function fieldOf({ target, source, third }: Instruction, local: Operand): Field | undefined {
  if (local >= Operand.Memory) return undefined;
  if (local === target) return Field.Target;
  if (local === source) return Field.Source;
  return local === third ? Field.Third : undefined;
}

export class TemplateWriter extends Emitter {
  override readonly ringLocal = Local.Ring;
  private declined: Label = 0;
  private readonly loads = new Assembler();

  constructor(code: Assembler, shadowDistance: number) {
    super({ cpl: 0, stackWindows: false, stackFloor: 0, shadowDistance }, code);
  }

  /** Runs the records from `Local.Record` on. Their steps have been taken from the budget. */
  write(exits: TemplateExits): void {
    const { code } = this;
    this.declined = code.open(Op.Block);
    const next = code.open(Op.Loop);
    const labels = [this.declined];
    for (let form = Special.Count + FORMS.length - 1; form > 0; form--) {
      labels[form] = code.open(Op.Block);
    }
    code.get(Local.Record).memory(Op.Load8U, Field.Form).brTable(labels).end();
    code.setWord(Word.Eip, () => pushField(code, Field.Eip)).br(exits.branched);
    code.end();
    tlbIndex(pushField(code, Field.Displacement), Local.Ring).memory(Op.Load, TlbTable.Execute * 4);
    pushField(code, Field.Immediate).op(Op.Ne).brIf(this.declined);
    goToNextRecord(code, next);
    for (const form of FORMS) {
      code.end();
      if (form.operation === 'int') this.writeInt(exits);
      else if (usesPort(form)) this.writePortCall(form, exits);
      else if (this.writeForm(form)) code.br(exits.branched);
      else goToNextRecord(code, next);
    }
    code.end().end();
    code.const(Exit.Interpret).set(Local.Status);
    this.stopAtRecord(exits);
  }

  override declineIf(): void {
    this.code.brIf(this.declined);
  }

  override pushNextEip(): Assembler {
    return pushField(this.code, Field.Size + Field.Eip);
  }

  private writeInt(exits: TemplateExits): void {
    pushField(this.code, Field.Immediate).with(Op.Add, Exit.Interrupt).set(Local.Status);
    this.stopAtRecord(exits);
  }

  private writePortCall({ operation, size }: Instruction, exits: TemplateExits): void {
    const { code } = this;
    code.get(Local.Ring).brIf(this.declined);
    pushField(this.pushNextEip(), Field.Eip).op(Op.Sub).with(Op.Shl, PortCall.LengthShift);
    pushField(code, Field.Target).memory(Op.Load, 0).with(Op.And, PortCall.PortMask).op(Op.Or);
    code.with(Op.Or, (size << PortCall.SizeShift) | (operation === 'out' ? PortCall.Writes : 0));
    code.set(Local.Value).const(Exit.Port).set(Local.Status);
    this.stopAtRecord(exits);
  }

  private stopAtRecord({ stopped }: TemplateExits): void {
    const { code } = this;
    code.setWord(Word.Eip, () => pushField(code, Field.Eip));
    code.setWord(Word.Budget, () => pushField(code.word(Word.Budget), Field.StepsLeft).op(Op.Add));
    code.br(stopped);
  }

  /** Returns whether the form is a branch, which has set EIP. */
  private writeForm(form: Instruction): boolean {
    const { code } = this;
    this.used = this.changed = 0;
    this.path = new Path();
    if (!emitterFor(form, 3)) code.get(Local.Ring).brIf(this.declined);
    const start = code.length;
    emitterFor(form, 0)?.(this, form);
    const branches = this.writeBranch(form);
    code.insert(start, this.loadsFor(form).code);
    this.writeStores(form);
    return branches;
  }

  private loadsFor(form: Instruction): Assembler {
    const code = this.loads.clear();
    const hasAddress = form.target === Operand.Memory || form.source === Operand.Memory;
    for (let local = 0, needed = this.used | this.changed; needed; local++, needed >>= 1) {
      if (!(needed & 1)) continue;
      const field = fieldOf(form, local);
      if (field) pushField(code, field).memory(Op.Load, 0);
      else if (hasAddress && local === (StandIn.Address as number)) pushAddress(code);
      else code.word(wordOf(local));
      code.set(local);
    }
    return code;
  }

  /** Operands come last, for `pop %esp`. */
  private writeStores(form: Instruction): void {
    const { code, changed } = this;
    for (let local = 0; changed >> local; local++) {
      if (!(changed & (1 << local)) || fieldOf(form, local)) continue;
      code
        .const(0)
        .get(local)
        .memory(Op.Store, wordOf(local) * 4);
    }
    for (const operand of [form.target, form.source]) {
      const field = fieldOf(form, operand);
      if (field && changed & (1 << operand))
        pushField(code, field).get(operand).store(form.size, 0);
    }
  }

  private writeBranch({ operation, variant }: Instruction): boolean {
    const { code } = this;
    switch (operation) {
      case 'jmp':
      case 'call':
        code.setWord(Word.Eip, () => pushField(code, Field.Immediate));
        return true;
      case 'jcc':
        pushField(code.const(0), Field.Immediate);
        this.pushNextEip();
        pushCondition(this, variant)
          .op(Op.Select)
          .memory(Op.Store, Word.Eip * 4);
        return true;
      case 'jmpIndirect':
      case 'callIndirect':
        code
          .get(Local.Program)
          .memory(Op.Load, Header.Runs)
          .with(Op.And, KEPT_TARGETS - 1);
        code.with(Op.Shl, 2).get(Local.Record).op(Op.Add);
        code.get(Local.Extra).memory(Op.Store, 2 * Field.Size);
        code.setWord(Word.Eip, () => code.get(Local.Extra));
        return true;
      case 'ret':
      case 'iret':
        code.setWord(Word.Eip, () => code.get(Local.Extra));
        return true;
      default:
        return false;
    }
  }
}

function pushAddress(code: Assembler): void {
  code.get(Local.Record).memory(Op.Load8U, Field.Index).memory(Op.Load, 0);
  code.get(Local.Record).memory(Op.Load8U, Field.Scale).op(Op.Shl);
  code.get(Local.Record).memory(Op.Load8U, Field.Base).memory(Op.Load, 0).op(Op.Add);
  pushField(code, Field.Displacement).op(Op.Add);
}
