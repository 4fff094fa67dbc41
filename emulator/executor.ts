import type { Clock } from './clock';
import type { Block } from './code/block';
import { BlockCache } from './code/block-cache';
import { ExecutionHooks } from './code/execution-hooks';
import { IdleLoops } from './code/idle-loops';
import { Interpreter } from './code/interpreter';
import { Flag } from './cpu/control-bits';
import type { Cpu } from './cpu/cpu';
import { CpuException, Unsupported } from './cpu/exception';
import type { Board } from './devices/board';
import { Word } from './layout';
import type { MemoryInspector } from './memory/inspector';
import type { FinalStop, StopReason } from './stop-reason';
import { Progress, Translator } from './translator/translator';
import { describeUnsupported } from './unsupported';

/** The budget is a 32-bit word. */
const MAX_BUDGET = 1 << 30;

/** Decides what each step is: an interrupt, a wait, or an instruction in one of the tiers. */
export class Executor {
  readonly cache: BlockCache;
  readonly hooks: ExecutionHooks;
  readonly idleLoops: IdleLoops;
  finalStop: FinalStop | undefined = undefined;
  private stopRequested = false;
  /** The position at which the budget runs out. */
  private deadline = 0;
  private readonly state: Int32Array;
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly board: Board,
    private readonly clock: Clock,
    private readonly inspector: MemoryInspector,
    /** Without one, only the interpreter runs. */
    translationThreshold: number | undefined,
  ) {
    this.state = cpu.state;
    this.cache = new BlockCache(cpu);
    this.hooks = new ExecutionHooks(this.cache);
    this.interpreter = new Interpreter(cpu, this.cache, this.hooks);
    if (translationThreshold !== undefined) {
      this.translator = new Translator(cpu, this.cache, this.hooks, translationThreshold, () =>
        this.isEventDue(),
      );
    }
    cpu.mmu.watches.onFirstUse = () => this.translator?.dropAll();
    this.idleLoops = new IdleLoops(cpu, this.interpreter);
    cpu.interrupts.onTripleFault = (chain) => (this.finalStop = { kind: 'triple-fault', chain });
  }

  get position(): number {
    return this.deadline - this.state[Word.Budget];
  }

  set position(position: number) {
    this.deadline = position;
    this.state[Word.Budget] = 0;
    this.idleLoops.reset(position);
  }

  requestStop(): void {
    this.stopRequested = this.cpu.needsAttention = true;
  }

  run(maxSteps: number, untilTime: number): StopReason {
    const { clock } = this;
    const end = this.position + Math.floor(maxSteps);
    const endTime = Math.ceil(untilTime);
    this.stopRequested = false;
    for (;;) {
      if (this.finalStop) return this.finalStop;
      if (this.stopRequested) return { kind: 'requested' };
      const position = this.position;
      const now = position + clock.skipped;
      if (position >= end || now >= endTime) return { kind: 'limit' };
      const untilAlarm = Math.max(1, clock.nextAlarmTime - now);
      const stall = this.advance(Math.min(end - position, endTime - now, untilAlarm, MAX_BUDGET));
      if (this.position > position && !this.finalStop) this.arrive();
      if (stall && !this.stopRequested) return stall;
    }
  }

  /** Takes at least one step and at most `budget`, unless it returns why it cannot. */
  private advance(budget: number): StopReason | undefined {
    const { cpu, state } = this;
    cpu.needsAttention = false;
    try {
      try {
        if (this.isInterruptDue()) this.takeInterrupt();
        else if (state[Word.Halted]) return this.waitForAlarm();
        else if (state[Word.ControlFlags] & Flag.Trap || state[Word.InterruptShadow]) {
          this.runCarefully(budget);
        } else return this.runFreely(budget);
      } catch (fault) {
        if (!(fault instanceof CpuException)) throw fault;
        cpu.interrupts.raise(fault.vector, 'exception', state[Word.Eip], fault.errorCode);
        this.interpreter.finishStep();
      }
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const address = this.interpreter.linearEip() >>> 0;
      this.finalStop = describeUnsupported(error.message, address, this.inspector);
    }
    return undefined;
  }

  /** Everything that happens between two steps, so that a stop finds it done. */
  private arrive(): void {
    const { state, clock } = this;
    if (clock.nextAlarmTime <= this.position + clock.skipped) clock.ringDueAlarms();
    if (!this.board.interruptPending) state[Word.InterruptShadow] = 0;
    const linear = this.interpreter.linearEip();
    if (!this.hooks.has(linear)) return;
    if (state[Word.Halted] || state[Word.Repeating] || this.isInterruptDue()) return;
    const known = this.cpu.mmu.knownCodeAddress(linear) >= 0;
    if (known || this.inspector.translate(linear) !== undefined) this.hooks.fire(linear);
  }

  private isEventDue(): boolean {
    const { nextAlarmTime, skipped } = this.clock;
    return (
      this.finalStop !== undefined ||
      nextAlarmTime < this.deadline + skipped ||
      this.isInterruptDue()
    );
  }

  private isInterruptDue(): boolean {
    return this.board.interruptPending && this.interruptsOn() && !this.state[Word.InterruptShadow];
  }

  private interruptsOn(): boolean {
    return (this.state[Word.ControlFlags] & Flag.Interrupt) !== 0;
  }

  private setBudget(budget: number): void {
    this.deadline = this.position + budget;
    this.state[Word.Budget] = budget;
  }

  private takeInterrupt(): void {
    this.setBudget(1);
    this.cpu.interrupts.raise(this.board.acknowledgeInterrupt(), 'hardware', this.state[Word.Eip]);
    this.interpreter.finishStep();
  }

  private waitForAlarm(): StopReason | undefined {
    const { clock } = this;
    if (!this.interruptsOn()) return { kind: 'frozen' };
    if (clock.nextAlarmTime === Infinity) return { kind: 'waiting' };
    this.deadline++;
    clock.skipped += Math.max(0, clock.nextAlarmTime - clock.now);
    return undefined;
  }

  private runFreely(budget: number): StopReason | undefined {
    const { interpreter, idleLoops, position } = this;
    if (position >= idleLoops.nextProbe) {
      this.setBudget(budget);
      return idleLoops.skip(position) && idleLoops.isFrozen ? { kind: 'frozen' } : undefined;
    }
    this.setBudget(Math.min(budget, idleLoops.nextProbe - position));
    let block: Block | undefined = interpreter.currentBlock();
    let progress = Progress.Left;
    while (block) {
      if (progress === Progress.Declined) progress = Progress.None;
      else progress = this.runTranslated(block, false);
      if (progress === Progress.None) interpreter.runBlock(block);
      block = interpreter.nextBlock();
    }
    return undefined;
  }

  private runTranslated(block: Block, stepping: boolean): Progress {
    return this.translator?.run(block, stepping) ?? Progress.None;
  }

  /** Under the trap flag, or in the shadow of STI. */
  private runCarefully(budget: number): void {
    this.setBudget(budget);
    const block = this.interpreter.currentBlock();
    const isStepping = !this.state[Word.InterruptShadow];
    if (isStepping && this.runTranslated(block, true) !== Progress.None) return;
    this.setBudget(1);
    this.interpreter.runAlone(block);
  }
}
