import type { Block } from '../code/block';
import type { BlockCache } from '../code/block-cache';
import type { ExecutionHooks } from '../code/execution-hooks';
import { Flag } from '../cpu/control-bits';
import type { Cpu } from '../cpu/cpu';
import { Vector } from '../cpu/exception';
import { Word } from '../layout';
import { Exit, Local } from './conventions';
import { emitterFor } from './emitters/emitters';
import { RegionCompiler } from './region-compiler';
import { growRegion, type RegionSource, singleStepRegion } from './region-graph';
import { type Region, RegionTable } from './region-table';
import { compileFunction } from './wasm/module';

/** About as many runs as cost the same in the interpreter as translating does. */
export const DEFAULT_THRESHOLD = 300;
/** A block that some region already contains waits this much longer for one of its own. */
const COVERED_PATIENCE = 8;
/** A block that ran less than this share of the threshold stays out of regions. */
const COLD_SHARE = 1 / 32;
/** A region whose stack windows fail this often is translated again without them. */
const MAX_WINDOW_MISSES = 3000;
/** The heat of a block that cannot be translated. */
const HOPELESS = -(1 << 29);

/** How far translated code got. */
export const enum Progress {
  /** Nothing ran, so the interpreter must take a step. */
  None,
  /** It stopped at an instruction that it leaves to the interpreter. */
  Declined,
  /** It stopped where it knew no region. */
  Left,
}

/** Turns hot blocks into WebAssembly, and runs the result. */
export class Translator {
  private readonly state: Int32Array;
  private table: RegionTable | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly cache: BlockCache,
    private readonly hooks: ExecutionHooks,
    private readonly threshold: number,
  ) {
    this.state = cpu.state;
  }

  /** Counts a visit to a block, and runs its translation if it has one or has earned one. */
  run(block: Block, stepping: boolean): Progress {
    const start = stepping ? block.stepping : block.running;
    if (!start.translation && ++start.heat < this.threshold) return Progress.None;
    if (!this.cpu.segments.flat) return Progress.None;
    const region = (start.translation as Region | undefined) ?? this.translate(block, stepping);
    return region && this.table ? this.enter(this.table, region) : Progress.None;
  }

  /** For when what regions were compiled for has changed. */
  dropAll(): void {
    this.table?.clear();
  }

  private enter(table: RegionTable, region: Region): Progress {
    const { cpu, state } = this;
    const budget = state[Word.Budget];
    state[Word.InterruptLine] = cpu.bus.interruptPending ? 1 : 0;
    const exit = table.run(region);
    cpu.mmu.setPrivilege(state[Word.Cpl]);
    if (exit === Exit.WindowMiss) this.countWindowMiss(table.last);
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

  private countWindowMiss(region: Region | undefined): void {
    if (!region || ++region.windowMisses < MAX_WINDOW_MISSES) return;
    region.drop();
    region.entry.avoidsStackWindows = true;
  }

  private translate(entry: Block, stepping: boolean): Region | undefined {
    const { cpu, state } = this;
    const cpl = state[Word.Cpl];
    const source: RegionSource = {
      blockAt: (linear) => this.warmBlockAt(linear),
      canTranslate: (instruction) => emitterFor(instruction, cpl) !== undefined,
    };
    const nodes = (stepping ? singleStepRegion : growRegion)(entry, source);
    if (nodes.length === 0 || (cpl !== 0 && cpl !== 3)) {
      entry.start(stepping).heat = HOPELESS;
      return undefined;
    }
    const { memory, watches } = cpu.mmu;
    const parts = new RegionCompiler(nodes[0], {
      cpl,
      stepping,
      stackWindows: !entry.avoidsStackWindows,
      stackFloor: cpl === 0 ? state[Word.StackFloor] : 0,
      shadowDistance: watches.inUse ? memory.shadowDistance : 0,
    }).compile();
    const blocks = new Set(nodes.map((node) => node.block));
    if (!stepping)
      for (const block of blocks) block.running.heat = -COVERED_PATIENCE * this.threshold;
    const run = compileFunction(parts, Local.Count, memory.wasm);
    const chained = !entry.hookSite || this.hooks.passOver(entry.linear);
    return (this.table ??= new RegionTable(memory)).add(run, entry, blocks, stepping, chained);
  }

  private warmBlockAt(linear: number): Block | undefined {
    const block = this.cache.peek(linear);
    if (!block) return undefined;
    if (block.translations.length === 0 && block.runs < this.threshold * COLD_SHARE)
      return undefined;
    return !block.hookSite || this.hooks.passOver(linear) ? block : undefined;
  }
}
