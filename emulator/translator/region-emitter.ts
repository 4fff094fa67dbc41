import type { Instruction } from '../cpu/instruction';
import { Word } from '../layout';
import { Exit, Local } from './conventions';
import { Emitter, type RegionOptions } from './emitter';
import { Assembler, type Label, Op } from './wasm/assembler';

/** Writes instructions whose addresses are known, into a block that every exit leaves. */
export class RegionEmitter extends Emitter {
  /** The address of the instruction being written. */
  eip = 0;
  private readonly exitLabel: Label;

  constructor(options: RegionOptions) {
    super(options, new Assembler());
    this.exitLabel = this.code.open(Op.Block);
  }

  declineIf(reason: Exit = Exit.Interpret): void {
    this.exitIf(reason, this.eip);
  }

  pushNextEip({ length }: Instruction): Assembler {
    return this.code.const(this.eip + length);
  }

  exitIf(reason: Exit, eip: number): void {
    this.code.open(Op.If);
    this.exit(reason, eip);
    this.code.end();
  }

  /** Without an address, `Local.Eip` has been set. */
  exit(reason: Exit, eip?: number): void {
    const { code } = this;
    if (eip !== undefined) code.const(eip).set(Local.Eip);
    this.subtractSteps();
    code.const(reason).set(Local.Status).br(this.exitLabel);
  }

  subtractSteps(): void {
    const { steps } = this.path;
    if (steps > 0) this.code.get(Local.Budget).with(Op.Sub, steps).set(Local.Budget);
  }

  /** Returns the function's code in two parts. */
  finish(): Assembler[] {
    const { code } = this;
    code.end();
    for (let local = Local.Eax; local <= Local.Carry; local++) {
      const word = local === Local.Budget ? Word.Budget : local;
      const always = local === Local.Budget || local === Local.Eip;
      if (always || this.changed & (1 << local)) code.setWord(word, () => code.get(local));
    }
    code.get(Local.Status);
    return [this.prologue(), code];
  }

  private prologue(): Assembler {
    const code = new Assembler();
    code.word(Word.Cpl).with(Op.Ne, this.options.cpl).open(Op.If);
    code.const(Exit.Elsewhere).op(Op.Return).end();
    const needed = this.used | this.changed;
    for (let local = Local.Eax; local <= Local.Carry; local++) {
      if (local !== Local.Budget && needed & (1 << local)) code.word(local).set(local);
    }
    return code.word(Word.Budget).set(Local.Budget);
  }
}
