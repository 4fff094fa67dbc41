import { jitter } from '../../../../emulator/devices/jitter';

const EDGES = [0, 1, 2, 7, 8, 9, 15, 16, 17, 31, 32, 33, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000];

/** Seeded random choices. */
export class Dice {
  private rolls = 0;

  constructor(private readonly seed: number) {}

  below(limit: number): number {
    return Math.floor(jitter(this.seed, this.rolls++) * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  bytes(count: number): number[] {
    return Array.from({ length: count }, () => this.below(256));
  }

  /** A 32-bit value, often one at which a carry, a sign or an overflow changes. */
  word(): number {
    const edge = this.pick(EDGES);
    const any = this.below(2 ** 32);
    const near = [edge, -edge, ~edge, 0x80000000 + edge, 0x7fffffff - edge, edge << 16];
    return (this.oneIn(2) ? any : this.pick([...near, (any & ~0xffff) | edge])) >>> 0;
  }
}
