import {
  MAX_TRACE_ROWS,
  type TraceEvent,
  type TraceRow,
} from '../../debug-adapter/trace/trace-event';

/** The newest calls of one run. The extension and its page each keep one. */
export class TraceLog {
  position = 0;
  stopped = false;
  /** Without gaps, in order of index. */
  private calls: TraceRow[] = [];

  get rows(): readonly TraceRow[] {
    return this.calls;
  }

  at(index: number): TraceRow | undefined {
    return this.calls[index - (this.calls.at(0)?.index ?? 0)];
  }

  apply({ rows, dropFrom = Infinity, position, stopped }: TraceEvent): void {
    this.position = position;
    this.stopped = stopped;
    this.calls = this.calls.filter(({ index }) => index < dropFrom);
    for (const row of rows.toSorted((a, b) => a.index - b.index)) {
      const offset = row.index - (this.calls.at(0)?.index ?? row.index);
      if (offset > this.calls.length) this.calls = [row];
      else if (offset >= 0) this.calls[offset] = row;
    }
    this.calls = this.calls.slice(-MAX_TRACE_ROWS);
  }

  /** One event that makes another log equal to this one. */
  summary(): TraceEvent {
    return { rows: this.calls, dropFrom: 0, position: this.position, stopped: this.stopped };
  }
}
