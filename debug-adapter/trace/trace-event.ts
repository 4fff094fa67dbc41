/** The trace keeps this many of the newest calls. */
export const MAX_TRACE_ROWS = 10_000;

export interface TraceRow {
  /** Counts the calls of the run from 0. */
  index: number;
  seconds: number;
  tid: number;
  thread: string;
  call: string;
  /** `ended`: the call ended its thread. */
  state: 'running' | 'returned' | 'ended';
  result: string;
  /** The position of `int 0x30`. */
  start: number;
  /** Where the call is best looked at: at the start of the handler. */
  position: number;
  endPosition?: number;
}

/** The body of the event `pintos/trace`. */
export interface TraceEvent {
  /** New and changed rows. */
  rows: TraceRow[];
  /** Rows from this index on belong to a future that was given up. */
  dropFrom?: number;
  /** Where the machine is. */
  position: number;
  stopped: boolean;
}
