/** A place in the kernel's source. `file` is as the debug information records it. */
export interface Place {
  function: string;
  file: string;
  line: number;
}

/** Ends a rule as failed. */
export class RuleBroken extends Error {
  constructor(
    message: string,
    /** Where the kernel crashed, hung or allocated, innermost first. */
    readonly places: Place[] = [],
  ) {
    super(message);
  }
}

/** Ends a rule as skipped. */
export class CannotJudge extends Error {}
