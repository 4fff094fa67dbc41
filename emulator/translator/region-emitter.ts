import type { Instruction } from '../cpu/instruction';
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
}
