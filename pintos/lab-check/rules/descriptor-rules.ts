import type { Answer } from '../answer';
import type { Probe } from '../probe';
import { PROBE_NAME } from '../script';
import { CannotJudge, RuleBroken } from '../verdicts';
import { badDescriptorRules, NOT_FILES } from './bad-descriptors';
import { expectFreed, expectRead } from './expectations';
import { OPEN_FILES, type OtherProcesses, type Rule, rule } from './rule';

/** More than twice the limit, so that a table of 256 overflows too. */
const TOO_MANY = 300;

function expectNew(answer: Answer, held: Set<number>, alternative = ''): void {
  const wanted = `a new descriptor${alternative} while ${held.size} are open`;
  held.add(answer.expectThat(answer.value > 1 && !held.has(answer.value), wanted).value);
}

function openAtOnce(probe: Probe, count: number): Set<number> {
  const held = new Set<number>();
  while (held.size < count) expectNew(probe.call('open', 'ten'), held);
  return held;
}

function expectUnknownTo(other: Probe, fd: number, who: string): void {
  const answer = other.attempt('read', fd, other.buffer(4), 4);
  answer?.expectThat(answer.value === -1, `-1 in ${who}, which never opened descriptor ${fd}`);
}

/** A kernel of this lab may do anything at all with `exec`. */
function execChild(probe: Probe, others: OtherProcesses): Probe {
  try {
    const { value } = probe.call('exec', PROBE_NAME);
    if (probe.trial.started.length > 0 || (value > 0 && value < 1000)) return others.child();
  } catch (error) {
    if (!(error instanceof RuleBroken)) throw error;
  }
  throw new CannotJudge('This needs exec, which belongs to a later lab and starts no process yet.');
}

const BAD_READS_FAIL = ['read/closed'];

export const OPEN_RULES: Rule[] = [
  rule('open/existing', 'Gives a descriptor other than 0 and 1.', [], (probe) => probe.open('ten')),
  rule(
    'open/missing',
    'Gives -1 when there is no such file.',
    ['open/existing'],
    (probe) => probe.call('open', 'missing').expect(-1),
    (probe) => probe.attempt('open', '')?.expect(-1),
  ),
  rule('open/again', 'Every open gives a new descriptor.', ['open/existing'], (probe) =>
    openAtOnce(probe, 3),
  ),
  rule(
    'open/own-position',
    'Each descriptor has its own position.',
    ['open/again', 'read/file'],
    (probe) => {
      expectRead(probe, probe.open('ten'), 4, '0123');
      expectRead(probe, probe.open('ten'), 2, '01');
    },
  ),
  rule('open/128-files', 'A process can hold 128 files at once.', ['open/again'], (probe) =>
    openAtOnce(probe, OPEN_FILES),
  ),
  rule(
    'open/too-many',
    'Past its limit, it gives -1 and keeps no file open.',
    ['open/again'],
    (probe) => {
      const { openFiles } = probe.openLedger();
      const held = new Set<number>();
      while (held.size < TOO_MANY) {
        const before = openFiles.size;
        const answer = probe.attempt('open', 'ten');
        if (!answer) return;
        if (answer.value === -1) {
          if (openFiles.size <= before) return;
          answer.fail('returned -1, but never called file_close() for the file that it had opened');
        }
        expectNew(answer, held, ' or -1');
      }
    },
  ),
  {
    ...rule(
      'open/per-process',
      'A descriptor means nothing to another process.',
      BAD_READS_FAIL,
      (probe, others) => {
        const fd = probe.open('ten');
        expectUnknownTo(others.unrelated(), fd, 'a second process');
      },
    ),
    twoProcesses: true,
  },
  rule(
    'open/not-inherited',
    'A child does not inherit descriptors.',
    BAD_READS_FAIL,
    (probe, others) => {
      const fd = probe.open('ten');
      expectUnknownTo(execChild(probe, others), fd, 'a child process');
    },
  ),
];

export const CLOSE_RULES: Rule[] = [
  rule('close/file', 'Closes the file behind the descriptor.', ['open/existing'], (probe) => {
    const { openFiles } = probe.openLedger();
    const answer = probe.call('close', probe.open('ten'));
    if (openFiles.size > 0) answer.fail('never called file_close() for the file');
  }),
  rule(
    'close/alone',
    'Other descriptors stay open.',
    ['close/file', 'open/again', 'read/file'],
    (probe) => {
      const [before, fd, after] = ['ten', 'ten', 'long'].map((name) => probe.open(name));
      probe.call('close', fd);
      expectRead(probe, before, 3, '012');
      expectRead(probe, after, 3, 'abc');
    },
  ),
  rule(
    'close/frees-memory',
    'Frees the kernel memory behind the descriptor.',
    ['close/file'],
    (probe) => {
      // The first open may make a table that lives as long as the process.
      probe.call('close', probe.open('ten'));
      const { allocations } = probe.openLedger();
      const answer = probe.call('close', probe.open('ten'));
      expectFreed(answer, [...allocations.values()]);
    },
  ),
  rule(
    'close/makes-room',
    'A process can open and close files without end.',
    ['close/file'],
    (probe) => {
      for (let round = 0; round < TOO_MANY; round++) {
        const answer = probe.call('open', 'ten');
        answer.expectThat(
          answer.value > 1,
          `a descriptor, as all ${round} earlier ones are closed`,
        );
        probe.call('close', answer.value);
      }
    },
  ),
  ...badDescriptorRules({ works: 'close/file', console: NOT_FILES }),
];
