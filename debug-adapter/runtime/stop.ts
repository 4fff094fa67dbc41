import type { ExceptionStop } from '../plugin';

export type StopCause =
  | 'entry'
  | 'step'
  | 'pause'
  | 'goto'
  | 'exception'
  | 'breakpoint'
  | 'function breakpoint'
  | 'instruction breakpoint'
  | 'data breakpoint';

/** Why the machine stands still. */
export interface Stop {
  cause: StopCause;
  description?: string;
  breakpointIds?: number[];
  exception?: Omit<ExceptionStop, 'filter' | 'showAt'> & { filter: string };
  /** Inlined calls that begin at this instruction, and that the user has not stepped into yet. */
  hiddenFrames?: number;
}

/** `step` is one step of the processor, `run` a slice of them, and `wait` only lets requests in. */
export type Command = 'step' | 'run' | 'wait';

/**
 * A way to move the machine, such as "step over". It asks the runner for steps, so that it can be
 * paused at any point, and ends with a stop, or with none to run on.
 */
export type Motion<Result = Stop | undefined> = Generator<Command, Result, void>;
