import type { Block, Translation } from '../code/block';
import { Word } from '../layout';
import type { PhysicalMemory } from '../memory/physical-memory';
import { type Exit, slotAddress } from './conventions';
import { compileDispatcher } from './dispatcher';
import type { WasmFunction } from './wasm/module';

const CAPACITY = 4096;

/** A compiled region, from when it is made until one of its blocks is dropped. */
export class Region implements Translation {
  windowMisses = 0;

  constructor(
    private readonly table: RegionTable,
    readonly index: number,
    readonly entry: Block,
    readonly blocks: ReadonlySet<Block>,
    readonly stepping: boolean,
    /** Not so where the entry has a hook, which only the executor can call. */
    readonly chained: boolean,
  ) {}

  drop(): void {
    this.table.remove(this);
  }
}

/** The regions that exist, where the dispatcher can find them. */
export class RegionTable {
  private readonly functions = new WebAssembly.Table({ element: 'anyfunc', initial: CAPACITY });
  /** Index 0 means "none" in a slot. */
  private readonly regions: (Region | undefined)[] = [undefined];
  private readonly freeIndices: number[] = [];
  private readonly dispatch: WasmFunction;

  constructor(private readonly memory: PhysicalMemory) {
    this.dispatch = compileDispatcher(memory.wasm, this.functions);
  }

  /** The region that returned last. */
  get last(): Region | undefined {
    return this.regions[this.memory.words[Word.LastRegion]];
  }

  add(
    run: WasmFunction,
    entry: Block,
    blocks: ReadonlySet<Block>,
    stepping: boolean,
    chained: boolean,
  ): Region {
    if (this.freeIndices.length === 0 && this.regions.length === CAPACITY) this.clear();
    const index = this.freeIndices.pop() ?? this.regions.length;
    const region = new Region(this, index, entry, blocks, stepping, chained);
    this.regions[index] = region;
    this.functions.set(index, run);
    for (const block of blocks) block.translations = [...block.translations, region];
    entry.start(stepping).translation = region;
    return region;
  }

  /** Runs a region and those it leads to. It takes its slot, which another may have had. */
  run({ entry, stepping, chained, index }: Region): Exit {
    if (chained) this.memory.view.setUint16(slotAddress(entry.physical, stepping), index, true);
    return this.dispatch(index);
  }

  remove(region: Region): void {
    const { entry, stepping, index } = region;
    if (this.regions[index] !== region) return;
    const slot = slotAddress(entry.physical, stepping);
    if (this.memory.view.getUint16(slot, true) === index) this.memory.view.setUint16(slot, 0);
    this.regions[index] = undefined;
    this.functions.set(index, null);
    this.freeIndices.push(index);
    for (const block of region.blocks) {
      block.translations = block.translations.filter((other) => other !== region);
    }
    entry.start(stepping).translation = undefined;
    entry.start(stepping).heat = 0;
  }

  clear(): void {
    for (const region of this.regions) region?.drop();
  }
}
