import { Flag } from '../cpu/control-bits';
import type { Cpu } from '../cpu/cpu';
import type { Instruction } from '../cpu/instruction';
import { Word } from '../layout';
import type { Interpreter } from './interpreter';

/** Steps between two probes: few after a find, and twice as many after each miss. */
const MIN_INTERVAL = 500;
const MAX_INTERVAL = 2_000_000;
/** A probe follows the guest for this many steps, and for a small share of the interval. */
const MIN_PATIENCE = 200;
const INTERVAL_SHARE = 1 / 1024;

function mayEnableInterrupts({ operation }: Instruction): boolean {
  return operation === 'sti' || operation === 'popf';
}

/**
 * Finds loops that come back to the very state they left, such as `for (;;)` or polling the tick
 * count. Nothing can change before the next alarm, so whole turns are counted without being run.
 * That is exact, so when the probes are made has no bearing on the run.
 */
export class IdleLoops {
  /** The position from which `skip` is worth calling. */
  nextProbe = MIN_INTERVAL;
  skippedSteps = 0;
  /** Whether interrupts were off all through the last loop found, so that it can never end. */
  isFrozen = false;
  private interval = MIN_INTERVAL;
  private lastPeriod = 0;
  private readonly start = new Int32Array(Word.SavedCount);

  constructor(
    private readonly cpu: Cpu,
    private readonly interpreter: Interpreter,
  ) {}

  reset(position: number): void {
    this.interval = MIN_INTERVAL;
    this.nextProbe = position + MIN_INTERVAL;
  }

  /** Runs the guest for a little while. If it is idle, uses up the budget and returns true. */
  skip(position: number): boolean {
    const { state, mmu } = this.cpu;
    const budget = state[Word.Budget];
    const patience = MIN_PATIENCE + this.interval * INTERVAL_SHARE + this.lastPeriod;
    this.interval = Math.min(2 * this.interval, MAX_INTERVAL);
    this.nextProbe = position + this.interval;
    // The first block may have been entered in the middle, where the loop never comes back to.
    this.interpreter.runBlock(this.interpreter.currentBlock());
    if (!this.comesBack(patience)) return false;
    const before = state[Word.Budget];
    if (!mmu.leavesMemoryAlone(() => this.comesBack(patience))) return false;
    const period = (this.lastPeriod = before - state[Word.Budget]);
    const skipped = state[Word.Budget] - (state[Word.Budget] % period);
    state[Word.Budget] -= skipped;
    this.skippedSteps += skipped;
    this.reset(position + budget);
    return true;
  }

  private comesBack(patience: number): boolean {
    const { state } = this.cpu;
    const giveUpAt = state[Word.Budget] - patience;
    this.start.set(state.subarray(0, Word.SavedCount));
    this.isFrozen = !(state[Word.ControlFlags] & Flag.Interrupt);
    while (state[Word.Budget] > giveUpAt) {
      const block = this.interpreter.nextBlock();
      if (!block) return false;
      this.interpreter.runBlock(block);
      this.isFrozen &&= !block.instructions.some(mayEnableInterrupts);
      if (state[Word.Eip] === this.start[Word.Eip] && this.isAtStart()) {
        return !this.cpu.needsAttention;
      }
    }
    return false;
  }

  private isAtStart(): boolean {
    const { state } = this.cpu;
    for (let word = 0; word < this.start.length; word++) {
      if (state[word] !== this.start[word]) return false;
    }
    return true;
  }
}
