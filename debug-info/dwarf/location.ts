import type { Entry } from './entry';

/** Where a value is. */
export type Location =
  | { readonly kind: 'memory'; readonly address: number }
  | { readonly kind: 'register'; readonly register: number }
  /** Computed, and stored nowhere. Missing high bytes are zero. */
  | { readonly kind: 'value'; readonly bytes: Uint8Array }
  /** A pointer that was optimised away, although what it points to is known. */
  | { readonly kind: 'implicit-pointer'; readonly target: Entry; readonly offset: number }
  | { readonly kind: 'pieces'; readonly pieces: readonly Piece[] }
  | { readonly kind: 'unavailable'; readonly reason: string };

/** The next `bitSize` bits of a value, found `bitOffset` bits into `location`. */
export interface Piece {
  readonly location: Location;
  readonly bitSize: number;
  readonly bitOffset: number;
}

const OPTIMIZED_OUT_REASON = 'optimized out';

export const OPTIMIZED_OUT: Location = { kind: 'unavailable', reason: OPTIMIZED_OUT_REASON };

/**
 * Thrown where a value cannot be known. It is an ordinary outcome and no Error, so that a
 * breakpoint condition does not pay for stack traces.
 */
export class Unavailable {
  constructor(readonly reason = OPTIMIZED_OUT_REASON) {}

  static memoryAt(address: number): Unavailable {
    return new Unavailable(`unmapped memory at 0x${address.toString(16)}`);
  }
}

/** The result of `compute`, or undefined if it needs something unavailable. */
export function ifAvailable<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof Unavailable) return undefined;
    throw error;
  }
}
