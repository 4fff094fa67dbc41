import { hex } from '../../kernel/layout';
import type { Argument, Probe } from '../probe';
import { type Case, callOf, INT_MAX, INT_MIN, type Rule, rule } from './rule';

const NEGATIVE = [-1, -2, -1_000_000, INT_MIN];
const HUGE = [1_000_000, 1024, INT_MAX];
/** The larger ones lie just inside and just outside a table of 128 files. */
const NEVER_OPENED = [50, 127, 128, 129, 130, 131];

interface DescriptorCall {
  /** The rule that shows the call to work with a good descriptor. */
  works: string;
  /** The arguments after the descriptor. */
  rest?(probe: Probe): Argument[];
  /** Absent where the lab names no failure value. */
  failure?: number;
  /** Which of 0 and 1 make no sense for it, and how the rule names them. */
  console: { descriptors: number[]; text: string };
}

export const NOT_FILES = { descriptors: [0, 1], text: 'Descriptor 0 or 1' };

/** The rules for a call whose first argument is a descriptor that is not an open file. */
export function badDescriptorRules({ works, rest, failure, console }: DescriptorCall): Rule[] {
  const call = callOf(works);
  const effect = failure === undefined ? 'does no harm' : `gives ${failure}`;

  const attempt =
    (choose: (probe: Probe) => number): Case =>
    (probe) => {
      const ledger = call === 'close' ? probe.openLedger() : undefined;
      // A file is open, so that a descriptor that is mistaken for it shows.
      probe.open('ten');
      const answer = probe.attempt(call, choose(probe), ...(rest?.(probe) ?? []));
      if (failure !== undefined) answer?.expect(failure);
      for (const { file, places } of ledger?.badCloses ?? []) {
        answer?.fail(`passed ${hex(file)} to file_close(), which is not an open file`, places);
      }
      if (ledger?.openFiles.size === 0) answer?.fail('closed the file of another descriptor');
    };
  const each = (descriptors: number[]): Case[] => descriptors.map((fd) => attempt(() => fd));
  const closed = attempt((probe) => {
    const fd = probe.open('ten');
    probe.call('close', fd);
    return fd;
  });

  const needs = [works, 'open/existing'];
  return [
    rule(`${call}/negative`, `A negative descriptor ${effect}.`, needs, ...each(NEGATIVE)),
    rule(`${call}/huge`, `A huge descriptor ${effect}.`, needs, ...each(HUGE)),
    rule(
      `${call}/unopened`,
      `A descriptor that was never opened ${effect}.`,
      needs,
      ...each(NEVER_OPENED),
    ),
    rule(`${call}/closed`, `A closed descriptor ${effect}.`, [...needs, 'close/file'], closed),
    rule(`${call}/not-a-file`, `${console.text} ${effect}.`, needs, ...each(console.descriptors)),
  ];
}
