import { Dr6, Flag } from '../cpu/control-bits';
import type { Cpu } from '../cpu/cpu';
import { Vector } from '../cpu/exception';
import { Segment, SegmentField, Word } from '../layout';
import type { Block } from './block';
import type { BlockCache } from './block-cache';
import type { ExecutionHooks } from './execution-hooks';

const CS_BASE = Word.Segments + Segment.Cs * 4 + SegmentField.Base;

/** Runs decoded instructions, each of which takes one step from the budget. */
export class Interpreter {
  private readonly state: Int32Array;

  constructor(
    private readonly cpu: Cpu,
    private readonly cache: BlockCache,
    private readonly hooks: ExecutionHooks,
  ) {
    this.state = cpu.state;
  }

  linearEip(): number {
    return (this.state[CS_BASE] + this.state[Word.Eip]) | 0;
  }

  /** The block at EIP, whatever hook is on it. */
  currentBlock(): Block {
    return this.cache.fetch(this.linearEip());
  }

  /** The block at EIP, unless the executor has something to do first. */
  nextBlock(): Block | undefined {
    if (this.cpu.needsAttention || this.state[Word.Budget] === 0) return undefined;
    const linear = this.linearEip();
    const block = this.cache.peek(linear);
    if (block) return block.hookSite ? undefined : block;
    return this.hooks.has(linear) ? undefined : this.cache.fetch(linear);
  }

  runBlock(block: Block): void {
    const { cpu, state } = this;
    const { instructions } = block;
    for (let at = 0; at < instructions.length; at++) {
      const instruction = instructions[at];
      cpu.nextEip = (state[Word.Eip] + instruction.length) | 0;
      instruction.run(cpu, instruction);
      state[Word.Eip] = cpu.nextEip;
      if (--state[Word.Budget] === 0 || cpu.needsAttention) return;
    }
  }

  /** Runs one instruction, and in the same step the trap that the trap flag asks for. */
  runAlone(block: Block): void {
    const { cpu, state } = this;
    const traps = (state[Word.ControlFlags] & Flag.Trap) !== 0;
    state[Word.InterruptShadow] = 0;
    cpu.trapSuppressed = false;
    const instruction = block.instructions[0];
    cpu.nextEip = (state[Word.Eip] + instruction.length) | 0;
    instruction.run(cpu, instruction);
    if (traps && !cpu.trapSuppressed) {
      state[Word.Eip] = cpu.nextEip;
      state[Word.Dr6] |= Dr6.SingleStep;
      cpu.interrupts.raise(Vector.Debug, 'exception', cpu.nextEip);
    }
    this.finishStep();
  }

  finishStep(): void {
    this.state[Word.Eip] = this.cpu.nextEip;
    this.state[Word.Budget]--;
  }
}
