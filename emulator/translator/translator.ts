import type { Block } from '../code/block';
import type { BlockCache } from '../code/block-cache';
import type { ExecutionHooks } from '../code/execution-hooks';
import { Flag } from '../cpu/control-bits';
import type { Cpu } from '../cpu/cpu';
import { Vector } from '../cpu/exception';
import { Word } from '../layout';
import { Exit, Local } from './conventions';
import { compileDispatcher } from './dispatcher';
import { emitterFor } from './emitters/emitters';
import { compileDelivery } from './interrupt-delivery';
import { portCaller } from './port-calls';
import { RealModeLoops } from './real-mode-loops';
import { RegionCompiler } from './region-compiler';
import { growRegion } from './region-graph';
import { RegionTable } from './region-table';
import { Header } from './templates/layout';
import type { Program } from './templates/program';
import { ProgramStore } from './templates/program-store';
import { compileFunction, type WasmFunction } from './wasm/module';

/** About as many runs as cost the same in the templates as compiling a region does. */
export const DEFAULT_THRESHOLD = 20_000;
/** A block that some region already contains waits this much longer for one of its own. */
const COVERED_PATIENCE = 2;
/** A block that ran less than this share of the threshold stays out of regions. */
const COLD_SHARE = 1 / 256;
/** A region whose stack windows fail this often is translated again without them. */
const MAX_WINDOW_MISSES = 3000;

/** How far WebAssembly got. */
export const enum Progress {
  /** Nothing ran, so the interpreter must take a step. */
  None,
  /** It stopped at an instruction that it leaves to the interpreter. */
  Declined,
  /** It stopped at a block that is new or has become hot. */
  Left,
}

/** Runs blocks in WebAssembly: through templates while they are cold, and then as regions. */
export class Translator {
  private readonly state: Int32Array;
  private readonly programs: ProgramStore;
  private readonly realModeLoops: RealModeLoops;
  private readonly regions = new RegionTable();
  private dispatch: WasmFunction | undefined = undefined;
  private deliver: WasmFunction | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly cache: BlockCache,
    private readonly hooks: ExecutionHooks,
    private readonly threshold: number,
    /** Whether a device has done something that ends the budget early. */
    private readonly isEventDue: () => boolean,
  ) {
    this.state = cpu.state;
    this.programs = new ProgramStore(cpu.state, threshold);
    this.realModeLoops = new RealModeLoops(cpu.state, cpu.mmu.memory.wasm, threshold);
    cpu.interrupts.enterQuickly = (vector) =>
      this.isUsualMode && (this.deliver ??= compileDelivery(cpu.mmu.memory.wasm))(vector) === 1;
  }

  run(block: Block, stepping: boolean): Progress {
    if (!this.isUsualMode) return stepping ? Progress.None : this.runInRealMode(block);
    const program = this.programs.programFor(block, stepping);
    if (program.isHot) this.translate(program, this.state[Word.Cpl]);
    program.takeSlot();
    return stepping && program.isEmpty ? Progress.None : this.enter(program);
  }

  /** For when what the code was compiled for has changed. */
  dropAll(): void {
    this.regions.clear();
    this.dispatch = undefined;
  }

  private get isUsualMode(): boolean {
    const cpl = this.state[Word.Cpl];
    return this.cpu.segments.flat && (cpl === 0 || cpl === 3);
  }

  private get shadowDistance(): number {
    const { memory, watches } = this.cpu.mmu;
    return watches.inUse ? memory.shadowDistance : 0;
  }

  private runInRealMode(block: Block): Progress {
    const run = !this.cpu.segments.protectedMode && this.realModeLoops.functionFor(block);
    if (!run) return Progress.None;
    const budget = this.state[Word.Budget];
    const exit: Exit = run(0);
    if (this.state[Word.Budget] === budget) return Progress.None;
    return exit === Exit.Chain ? Progress.Left : Progress.Declined;
  }

  private enter(program: Program): Progress {
    const { cpu, state } = this;
    const budget = state[Word.Budget];
    state[Word.InterruptLine] = cpu.bus.interruptPending ? 1 : 0;
    this.dispatch ??= compileDispatcher(
      cpu.mmu.memory.wasm,
      { table: this.regions.functions, callee: portCaller(cpu, this.isEventDue) },
      this.shadowDistance,
    );
    const exit: Exit = this.dispatch(program.address);
    cpu.mmu.setPrivilege(state[Word.Cpl]);
    if (exit === Exit.WindowMiss) this.countWindowMiss();
    if (exit === Exit.Trap) {
      // Observers of the trap must see it as part of the step that was just counted.
      state[Word.Budget]++;
      cpu.interrupts.raise(Vector.Debug, 'exception', state[Word.Eip]);
      state[Word.Eip] = cpu.nextEip;
      state[Word.Budget]--;
    }
    if (state[Word.Budget] === budget) return Progress.None;
    if (state[Word.ControlFlags] & Flag.Trap) cpu.needsAttention = true;
    return exit === Exit.Chain || exit === Exit.Elsewhere ? Progress.Left : Progress.Declined;
  }

  private countWindowMiss(): void {
    const { state } = this;
    const region = this.regions.at(state[(state[Word.LastProgram] + Header.Region) >> 2]);
    if (!region || ++region.windowMisses < MAX_WINDOW_MISSES) return;
    region.drop();
    region.entry.avoidsStackWindows = true;
    region.entry.becomeHotIn(0);
  }

  private translate(entry: Program, cpl: number): void {
    entry.becomeHotIn(-1);
    if (entry.stepping || entry.region) return;
    const nodes = growRegion(entry.block, {
      blockAt: (linear) => this.warmBlockAt(linear),
      targetsOf: (block) => programOf(block)?.likelyTargets() ?? [],
      canTranslate: (instruction) => emitterFor(instruction, cpl) !== undefined,
    });
    if (nodes.length === 0) return;
    const parts = new RegionCompiler(nodes[0], {
      cpl,
      stackWindows: !entry.avoidsStackWindows,
      stackFloor: cpl === 0 ? this.state[Word.StackFloor] : 0,
      shadowDistance: this.shadowDistance,
    }).compile();
    const blocks = new Set(nodes.map((node) => node.block));
    for (const program of [...blocks].map(programOf)) {
      if (!program?.region) program?.becomeHotIn(COVERED_PATIENCE * this.threshold);
    }
    entry.chained ||= this.hooks.passOver(entry.block.linear);
    this.regions.add(compileFunction(parts, Local.Count, this.cpu.mmu.memory.wasm), entry, blocks);
  }

  private warmBlockAt(linear: number): Block | undefined {
    const block = this.cache.peek(linear);
    if (!block) return undefined;
    const runs = (programOf(block)?.runs ?? 0) >>> 0;
    if (block.regions.length === 0 && runs < this.threshold * COLD_SHARE) return undefined;
    return !block.hookSite || this.hooks.passOver(linear) ? block : undefined;
  }
}

function programOf(block: Block): Program | undefined {
  return block.program as Program | undefined;
}
