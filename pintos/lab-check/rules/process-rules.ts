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

/** Up to the limit, to catch a loop that misses the last descriptors. Falling short is open's fault. */
function openMany(probe: Probe): void {
  for (let count = 0; count < OPEN_FILES; count++) {
    if (probe.call('open', 'ten').value < 0) return;
  }
}

const OPENINGS = [(probe: Probe) => probe.open('ten'), openMany];

export const EXIT_RULES: Rule[] = [
  rule('exit/ends', 'Ends the process, and nothing else.', [], (probe) => probe.exit()),
  rule(
    'exit/closes-files',
    'Closes the files that the process left open.',
    ['exit/ends', 'open/existing'],
    ...OPENINGS.map((open): Case => (probe) => {
      const { openFiles } = probe.openLedger();
      open(probe);
      const opened = openFiles.size;
      const answer = probe.exit();
      if (openFiles.size === 0) return;
      answer.fail(`never called file_close() for ${openFiles.size} of its ${opened} open files`);
    }),
  ),
  rule(
    'exit/frees-memory',
    'Frees the kernel memory behind the descriptors.',
    ['exit/ends', 'open/existing'],
    ...OPENINGS.map((open): Case => (probe) => {
      const { allocations } = probe.openLedger();
      open(probe);
      const held = new Set(allocations.values());
      const answer = probe.exit();
      expectFreed(
        answer,
        [...allocations.values()].filter((allocation) => held.has(allocation)),
      );
    }),
  ),
];
