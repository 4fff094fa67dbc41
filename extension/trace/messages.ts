import type { TraceEvent } from '../../debug-adapter/trace/trace-event';

export interface ToPage {
  change: TraceEvent;
  /** `none`: nothing has run yet. */
  session: 'none' | 'live' | 'ended';
}

export type FromPage = { kind: 'ready' } | { kind: 'travel'; index: number; to: 'call' | 'return' };
