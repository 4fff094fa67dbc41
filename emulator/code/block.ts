import type { Instruction } from '../cpu/instruction';

const MAX_TARGETS = 8;
const NONE: readonly never[] = [];

/** Translated code, as far as the cache of blocks needs to know it. */
export interface Translation {
  /** One of its blocks is gone. */
  drop(): void;
}

/** One way of starting at a block: running freely, or under the trap flag. */
export class Start {
  /** Counts up to the translator's threshold. */
  heat = 0;
  translation: Translation | undefined = undefined;
}

/** Instructions that run one after another. All but the first lie within one page. */
export class Block {
  /** How often the interpreter ran it. */
  runs = 0;
  /** Whether an execution hook was at its first instruction when it was decoded. */
  hookSite = false;
  endsIndirectly = false;
  /** The physical address of the page that its first instruction spills into, or -1. */
  secondPage = -1;
  /** Every translation that contains it. */
  translations: readonly Translation[] = NONE;
  /** Where its indirect branch has gone, if it ends in one. */
  targets: readonly number[] = NONE;
  avoidsStackWindows = false;
  readonly running = new Start();
  readonly stepping = new Start();

  constructor(
    readonly linear: number,
    readonly physical: number,
    readonly codeSize: number,
    readonly instructions: readonly Instruction[],
    readonly length: number,
  ) {}

  start(stepping: boolean): Start {
    return stepping ? this.stepping : this.running;
  }

  /** Notes where the block went after its last instruction. */
  noteTarget(linear: number): void {
    if (this.targets.length === MAX_TARGETS || this.targets.includes(linear)) return;
    this.targets = [...this.targets, linear];
  }
}
