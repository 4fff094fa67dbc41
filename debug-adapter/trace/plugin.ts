import type { TracedCall } from '../../pintos/syscalls/call-tracker';
import { formatCall } from '../../pintos/syscalls/decode';
import { formatResult } from '../../pintos/syscalls/trace-record';
import type { Plugin, PluginHost } from '../plugin';
import { MAX_TRACE_ROWS, type TraceEvent, type TraceRow } from './trace-event';

/** Tells the editor of each system call, so that its trace outlives the run. */
export function attachTrace(host: PluginHost): Plugin {
  const { machine, history, kernel } = host;
  const { calls } = host.syscalls;
  /** The calls that have changed since the last event, by index. */
  let changed = new Map<number, TracedCall>();
  /** Where each recent call reached the handler. */
  const arrivals = new Map<number, number>();
  let known = 0;
  let dropFrom: number | undefined;

  const note = (call: TracedCall): void => {
    if (!history.replaying && call.index >= known - MAX_TRACE_ROWS) changed.set(call.index, call);
  };
  /** An edit in the past has started a new future, with calls of its own. */
  const forgetFrom = (index: number): void => {
    if (index >= known) return;
    dropFrom = Math.min(dropFrom ?? index, index);
    for (const map of [changed, arrivals]) {
      for (const key of map.keys()) if (key >= index) map.delete(key);
    }
    known = index;
    calls.allPending().forEach(note);
  };

  const handler = kernel.functionAddress('syscall_handler');
  calls.onCall((call) => {
    if (history.replaying) return;
    forgetFrom(call.index);
    known = call.index + 1;
    changed.delete(call.index - MAX_TRACE_ROWS);
    arrivals.delete(call.index - MAX_TRACE_ROWS);
    note(call);
  });
  calls.onReturn(note);
  if (handler !== undefined) {
    machine.onExecute(kernel.info.afterPrologue(handler), () => {
      const call = calls.pending(kernel.threads.currentAddress());
      if (!call || history.replaying || arrivals.has(call.index)) return;
      arrivals.set(call.index, machine.position);
      note(call);
    });
  }

  const rowOf = (call: TracedCall): TraceRow => {
    const { index, seconds, tid, thread, position, endPosition, result } = call;
    return {
      index,
      seconds,
      tid,
      thread,
      call: formatCall(call),
      state: endPosition === undefined ? 'running' : result === undefined ? 'ended' : 'returned',
      result: formatResult(call),
      start: position,
      position: arrivals.get(index) ?? position,
      endPosition,
    };
  };
  return {
    onProgress(stopped) {
      if (!history.replaying) forgetFrom(calls.total);
      if (!stopped && changed.size === 0 && dropFrom === undefined) return;
      const rows = [...changed.values()].map(rowOf);
      const event: TraceEvent = { rows, dropFrom, position: machine.position, stopped };
      changed = new Map();
      dropFrom = undefined;
      host.sendEvent('pintos/trace', event);
    },
  };
}
