import type { BuildResult } from '../pintos/build/build-result';

/** What the adapter speaks beyond the Debug Adapter Protocol. Plug-ins declare their own. */

export interface CustomRequests {
  /** Types at the console. */
  'pintos/input': { args: { text: string }; result: void };
  'pintos/position': { args: object; result: Position };
  /** Goes to a position that was reached before; a `stopped` event follows. */
  'pintos/travel': { args: { position: number }; result: void };
  /** Goes back to the instruction that last wrote a variable; a `stopped` event follows. */
  'pintos/lastWrite': { args: VariableName; result: void };
  /** Sets how numbers are shown where a request names no format. */
  'pintos/setFormat': { args: { hex: boolean }; result: void };
}

export interface CustomEvents {
  /** Sent if the launch has `buildEvents`; otherwise the build's text is ordinary output. */
  'pintos/build': BuildEvent;
  /** A new machine is about to start, also after a restart. */
  'pintos/booted': { kernel: string; tree?: string; program?: string; disk?: string };
  /** The program has ended, and the kernel only spins in `process_wait`. */
  'pintos/idle': { message: string };
}

export type BuildEvent =
  | { phase: 'started' }
  | { phase: 'output'; text: string }
  | { phase: 'finished'; result: BuildResult };

export interface Position {
  /** Steps of the processor since power-on. */
  position: number;
  /** The furthest position reached. */
  frontier: number;
  /** Guest time. */
  seconds: number;
  running: boolean;
}

/** As in `dataBreakpointInfo`: a child of a container, or else an expression. */
export interface VariableName {
  name: string;
  variablesReference?: number;
  frameId?: number;
}
