import type { MemoryTarget } from '../breakpoints/memory-watcher';
import { notices } from '../errors';
import type { Debuggee } from '../runtime/debuggee';
import type { Motion, Stop } from '../runtime/stop';

export const AT_START: Stop = { cause: 'entry', description: notices.startOfHistory };

/** Goes to the last position before `before` at which an observer asks to stop. */
export function* searchBack(debuggee: Debuggee, before: number): Motion<number | undefined> {
  const search = debuggee.history.searchBack(before);
  try {
    for (;;) {
      const next = search.next();
      if (next.done) return next.value;
      yield 'wait';
    }
  } finally {
    search.return(undefined);
  }
}

/** The same, with observers that last as long as the search, and deaf to all others. */
export function* searchBackWith(
  debuggee: Debuggee,
  before: number,
  observers: { dispose(): void }[],
): Motion<number | undefined> {
  try {
    return yield* debuggee.hits.during('muted', searchBack(debuggee, before));
  } finally {
    for (const observer of observers) observer.dispose();
  }
}

export function* travel(debuggee: Debuggee, position: number, description?: string): Motion {
  yield 'wait';
  debuggee.history.seek(position);
  return { cause: 'goto', description };
}

/** A memory access is noticed when its step is over, so a search misses the step that led here. */
function replayLastStep({ machine, history, hits }: Debuggee): void {
  const { position } = machine;
  if (position === 0) return;
  hits.seekQuietly(position - 1);
  history.run(1);
}

export function* reverseContinue(debuggee: Debuggee): Motion {
  const { hits, machine, breakpoints } = debuggee;
  function* search(): Motion {
    if (breakpoints.memory.isWatching) replayLastStep(debuggee);
    hits.dropArrivals();
    let stop = hits.settle();
    while (!stop && (yield* searchBack(debuggee, machine.position)) !== undefined) {
      stop = hits.settle();
    }
    return stop ?? AT_START;
  }
  return yield* hits.during('backwards', search());
}

/** Goes back to the instruction that last wrote the target, just before it does so. */
export function goToLastWrite(debuggee: Debuggee, target: MemoryTarget): Motion {
  return debuggee.hits.during('muted', findLastWrite(debuggee, target));
}

function* findLastWrite(debuggee: Debuggee, target: MemoryTarget): Motion {
  const { machine, history, breakpoints } = debuggee;
  const origin = machine.position;
  let writer: number | undefined;
  const watch = breakpoints.memory.watch(target, 'write', () => {
    if (machine.position >= origin) return;
    writer = Math.max(writer ?? 0, machine.position);
    machine.requestStop();
  });
  replayLastStep(debuggee);
  if (writer === origin - 1) watch.dispose();
  else yield* searchBackWith(debuggee, origin, [watch]);
  history.seek(writer ?? origin);
  const description =
    writer === undefined
      ? notices.neverWritten(target.name)
      : `This is about to write ${target.name}`;
  if (writer === undefined) debuggee.print(description, { category: 'important' });
  return { cause: 'goto', description };
}
