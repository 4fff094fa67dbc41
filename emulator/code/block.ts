import type { Instruction } from '../cpu/instruction';

const NONE: readonly never[] = [];

/** What the translator has made of a block, as far as the cache of blocks needs to know it. */
export interface Translation {
  /** One of its blocks is gone. */
  drop(): void;
}

/** Instructions that run one after another. All but the first lie within one page. */
export class Block {
  /** Whether an execution hook was at its first instruction when it was decoded. */
  hookSite = false;
  /** The physical address of the page that its first instruction spills into, or -1. */
  secondPage = -1;
  program: Translation | undefined = undefined;
  /** Its first instruction alone, for running under the trap flag. */
  singleStep: Translation | undefined = undefined;
  /** Every region that contains it. */
  regions: readonly Translation[] = NONE;

  constructor(
    readonly linear: number,
    readonly physical: number,
    readonly codeSize: number,
    readonly instructions: readonly Instruction[],
    readonly length: number,
  ) {}

  dropTranslations(): void {
    for (const region of this.regions) region.drop();
    this.program?.drop();
    this.singleStep?.drop();
  }
}
