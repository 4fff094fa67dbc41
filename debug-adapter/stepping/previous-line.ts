import type { CodeFrame } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';
import type { Motion } from '../runtime/stop';
import { isInActivation, lineWithin, statementsOf } from './activation';

/** The previous line is nearly always close by, so the search looks at ever longer stretches. */
const FIRST_WINDOW = 20_000;
const LARGEST_WINDOW = 16_000_000;
const WINDOW_GROWTH = 16;
const STEPS_PER_TURN = 1_000_000;
/** A line that was passed this often in a row is a loop; going back means one turn of it. */
const LOOP_STATEMENTS = 1000;

/** Consecutive statements on one line. */
export interface LineVisit {
  /** Undefined for the prologue. */
  place: string | undefined;
  position: number;
  hiddenFrames: number;
  lastPosition: number;
  statements: number;
  /** False if the visit may have begun before the stretch that was searched. */
  whole: boolean;
}

/** Where a frame's function starts, and where its prologue ends. */
export function extentOfPrologue({ module, source }: CodeFrame): { entry: number; body: number } {
  const entry = source?.scope?.entry ?? 0;
  return { entry, body: source?.inlined ? entry : (module?.afterPrologue(entry) ?? entry) };
}

/** Finds where the line that this call ran last before `origin` began. Leaves the machine anywhere. */
export function* findPreviousLine(
  debuggee: Debuggee,
  frame: CodeFrame,
  origin: number,
): Motion<LineVisit | undefined> {
  let found: LineVisit | undefined;
  let width = FIRST_WINDOW;
  for (let end = origin - 1; end > 0; width = Math.min(width * WINDOW_GROWTH, LARGEST_WINDOW)) {
    const start = Math.max(0, end - width);
    const earlier = yield* lastVisitBetween(debuggee, frame, start, end);
    end = start;
    if (!earlier) continue;
    if (found && found.place !== earlier.place) break;
    found = found
      ? {
          ...earlier,
          lastPosition: found.lastPosition,
          statements: found.statements + earlier.statements,
        }
      : earlier;
    if (found.whole || found.place === undefined) break;
    if (found.statements > LOOP_STATEMENTS) return { ...found, position: found.lastPosition };
  }
  return found;
}

function* lastVisitBetween(
  { kernel, machine, history }: Debuggee,
  frame: CodeFrame,
  start: number,
  end: number,
): Motion<LineVisit | undefined> {
  const { entry, body } = extentOfPrologue(frame);
  let visit: LineVisit | undefined;

  function observe(address: number): { dispose(): void } {
    const line = address >= entry && address < body ? undefined : lineWithin(frame, address);
    const [place, hiddenFrames] = [line?.place, line?.depth ?? 0];
    return machine.onExecute(address, () => {
      if (!isInActivation(kernel, frame)) return;
      const { position } = machine;
      if (visit && visit.place === place && address !== entry) {
        visit.lastPosition = position;
        visit.statements++;
      } else {
        const whole = visit !== undefined || address === entry;
        visit = { place, position, hiddenFrames, lastPosition: position, statements: 1, whole };
      }
    });
  }

  history.seek(start);
  const addresses = new Set([entry, ...statementsOf(frame).map((row) => row.address)]);
  const observers = [...addresses].map(observe);
  try {
    while (machine.position < end) {
      const from = machine.position;
      history.run(Math.min(end - from, STEPS_PER_TURN));
      if (machine.position === from) break;
      yield 'wait';
    }
  } finally {
    for (const observer of observers) observer.dispose();
  }
  return visit;
}
