import type { Answer } from '../answer';
import type { Probe } from '../probe';
import { expectFreed } from './expectations';
import { type Case, INT_MIN, OPEN_FILES, type Rule, rule } from './rule';

/** A timer of 100 Hz may round one tick down, and the tick under way may be nearly over. */
const EARLY_MILLIS = 20;
/** Time for debug prints, and for other threads to finish their turns. */
const LATE_MILLIS = 120;

const sleeps =
  (millis: number): Case =>
  (probe) => {
    const answer = millis < 0 ? probe.attempt('sleep', millis) : probe.call('sleep', millis);
    const due = Math.max(millis, 0);
    if (answer && (answer.millis < due - EARLY_MILLIS || answer.millis > due + LATE_MILLIS)) {
      answer.fail(`returned after ${Math.round(answer.millis)} ms; the lab asks for ${due} ms`);
    }
  };

export const SLEEP_RULES: Rule[] = [
  rule(
    'sleep/pauses',
    'Pauses the process for that many milliseconds.',
    [],
    sleeps(300),
    sleeps(1250),
  ),
  rule('sleep/zero', 'A time of 0 returns at once.', ['sleep/pauses'], sleeps(0)),
  rule(
    'sleep/negative',
    'A negative time does no harm.',
    ['sleep/pauses'],
    ...[-1, -1000, INT_MIN].map(sleeps),
  ),
];

export const HALT_RULES: Rule[] = [
  rule('halt/powers-off', 'Powers the machine off.', [], (probe) => probe.halt()),
];

/**
 * Opens up to `count` files, exits, and gives back what the opens took and the kernel still holds.
 * What a refused open keeps is no fault of exit.
 */
function leftAtExit<T>(probe: Probe, count: number, holdings: () => T[]): [Answer, T[], number] {
  let held: T[] = [];
  let opened = 0;
  while (opened < count && probe.call('open', 'ten').value > 1) {
    held = holdings();
    opened++;
  }
  const answer = probe.exit();
  return [answer, holdings().filter((item) => held.includes(item)), opened];
}

const closesFiles =
  (count: number): Case =>
  (probe) => {
    const { openFiles } = probe.openLedger();
    const [answer, left, opened] = leftAtExit(probe, count, () => [...openFiles]);
    if (left.length === 0) return;
    answer.fail(`never called file_close() for ${left.length} of the ${opened} files left open`);
  };

const freesMemory =
  (count: number): Case =>
  (probe) => {
    const { allocations } = probe.openLedger();
    const [answer, left] = leftAtExit(probe, count, () => [...allocations.values()]);
    expectFreed(answer, left);
  };

/** The limit too, to catch a loop that misses the last descriptors. */
const FILE_COUNTS = [3, OPEN_FILES];
const EXIT_AND_OPEN = ['exit/ends', 'open/existing'];

export const EXIT_RULES: Rule[] = [
  rule('exit/ends', 'Ends the process, and nothing else.', [], (probe) => probe.exit()),
  rule(
    'exit/closes-files',
    'Closes the files that the process left open.',
    EXIT_AND_OPEN,
    ...FILE_COUNTS.map(closesFiles),
  ),
  rule(
    'exit/frees-memory',
    'Frees the kernel memory behind the descriptors.',
    EXIT_AND_OPEN,
    ...FILE_COUNTS.map(freesMemory),
  ),
];
