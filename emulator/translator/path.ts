/** A stretch of the stack that one TLB test covers for all the accesses that follow it. */
export interface StackWindow {
  local: number;
  /** Relative to the register's value when the window was opened. */
  low: number;
  high: number;
  writes: boolean;
  pushes: boolean;
  /** Rewrites the test after the fields above have changed. */
  patch(): void;
}

/** ESP or EBP lies `offset` bytes from where a window was opened. */
export interface Anchor {
  window: StackWindow;
  offset: number;
}

/** What the last instruction that set the flags was, where that makes conditions cheaper. */
export const enum FlagSource {
  Unknown,
  /** `Local.Left` minus `Local.Right`. */
  Subtraction,
  /** CF and OF are clear. */
  Logic,
}

function commonAnchor(first: Anchor | undefined, second: Anchor | undefined): Anchor | undefined {
  return first?.window === second?.window && first?.offset === second?.offset ? first : undefined;
}

/** What is known, while translating, about every run that reaches a point in a region. */
export class Path {
  /** Steps taken and not yet subtracted from the budget. */
  steps = 0;
  flags: FlagSource = FlagSource.Unknown;
  esp: Anchor | undefined = undefined;
  ebp: Anchor | undefined = undefined;

  /** A copy that keeps only what also holds on another path. */
  meet(other: Path = this): Path {
    const path = new Path();
    path.steps = this.steps;
    path.flags = this.flags === other.flags ? this.flags : FlagSource.Unknown;
    path.esp = commonAnchor(this.esp, other.esp);
    path.ebp = commonAnchor(this.ebp, other.ebp);
    return path;
  }
}
