import type { Instruction } from '../cpu/instruction';

/** Translated code, as far as the cache of blocks needs to know it. */
export interface Translation {
  /** One of its blocks is gone. */
  drop(): void;
}

/** Instructions that run one after another. All but the first lie within one page. */
export class Block {
  /** How often the interpreter ran it. */
  runs = 0;
  /** Whether an execution hook was at its first instruction when it was decoded. */
  hookSite = false;
  /** The physical address of the page that its first instruction spills into, or -1. */
  secondPage = -1;
  /** Every translation that contains it. */
  translations: Translation[] = [];

  constructor(
    readonly linear: number,
    readonly physical: number,
    readonly codeSize: number,
    readonly instructions: readonly Instruction[],
    readonly length: number,
  ) {}
}
