import { decodeText } from '../../debug-info/byte-reader';
import type { TracedCall } from './call-tracker';
import { type DecodedArgument, formatCall, formatWord } from './decode';

/** One line of `--trace-syscalls`. */
export interface TraceRecord {
  thread: string;
  call: string;
  /** Numbers; a string or buffer as its text, if it could be read; null for an unmapped slot. */
  args: (number | string | null)[];
  /** Null if the call gives none, or did not return. */
  result: number | null;
  returned: boolean;
  tid: number;
  index: number;
  seconds: number;
  text: string;
}

export function traceRecord(call: TracedCall): TraceRecord {
  const { thread, name, tid, index, seconds, result } = call;
  const kind = call.signature?.result ?? 'unknown';
  const isSigned = kind !== 'unsigned' && kind !== 'pointer';
  return {
    thread,
    call: name,
    args: call.args.map(valueOf),
    result: result === undefined || kind === 'void' ? null : isSigned ? result | 0 : result,
    returned: result !== undefined,
    tid,
    index,
    seconds: Number(seconds.toFixed(6)),
    text: formatCall(call),
  };
}

/** Empty for a call that gives no result. */
export function formatResult({ result, signature }: TracedCall): string {
  const kind = signature?.result ?? 'unknown';
  return result === undefined || kind === 'void' ? '' : formatWord(kind, result);
}

function valueOf({ kind, value, bytes }: DecodedArgument): number | string | null {
  if (bytes) return decodeText(bytes);
  if (value === undefined) return null;
  return kind === 'int' ? value | 0 : value;
}
