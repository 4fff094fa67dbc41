import type { Block, Translation } from '../code/block';
import type { Program } from './templates/program';
import type { WasmFunction } from './wasm/module';

const CAPACITY = 4096;

/** A compiled region, from when it is made until one of its blocks is dropped. */
export class Region implements Translation {
  windowMisses = 0;

  constructor(
    private readonly table: RegionTable,
    readonly index: number,
    readonly entry: Program,
    readonly blocks: ReadonlySet<Block>,
  ) {}

  drop(): void {
    this.table.remove(this);
  }
}

/** The regions that exist, where the dispatcher can call them. */
export class RegionTable {
  readonly functions = new WebAssembly.Table({ element: 'anyfunc', initial: CAPACITY });
  /** Index 0 means "none" in a program's header. */
  private readonly regions: (Region | undefined)[] = [undefined];
  private readonly freeIndices: number[] = [];

  at(index: number): Region | undefined {
    return this.regions[index];
  }

  add(run: WasmFunction, entry: Program, blocks: ReadonlySet<Block>): void {
    if (this.freeIndices.length === 0 && this.regions.length === CAPACITY) this.clear();
    const index = this.freeIndices.pop() ?? this.regions.length;
    const region = new Region(this, index, entry, blocks);
    this.regions[index] = entry.region = region;
    this.functions.set(index, run);
    for (const block of blocks) block.regions = [...block.regions, region];
  }

  remove(region: Region): void {
    const { index } = region;
    if (this.regions[index] !== region) return;
    this.regions[index] = region.entry.region = undefined;
    this.functions.set(index, null);
    this.freeIndices.push(index);
    for (const block of region.blocks) {
      block.regions = block.regions.filter((other) => other !== region);
    }
  }

  clear(): void {
    for (const region of this.regions) region?.drop();
  }
}
