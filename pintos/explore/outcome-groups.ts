import { digest } from './console-lines';
import type { SeedResult } from './seed-run';

/** Past this, runs that differ only in their text share one group. */
const MAX_GROUPS = 50;
const MAX_FAULTS_NAMED = 3;
const MAX_QUOTED_LENGTH = 100;
const TEST_FAILURE = /\bFAIL(ED)?\b/;

const ENDINGS: Record<SeedResult['ending'], { text: string; failed: boolean }> = {
  'power-off': { text: 'powered off', failed: false },
  reset: { text: 'rebooted', failed: false },
  idle: { text: 'went idle', failed: false },
  waiting: { text: 'went idle', failed: false },
  timeout: { text: 'timed out', failed: true },
  frozen: { text: 'froze', failed: true },
  failure: { text: 'failed', failed: true },
  requested: { text: 'got stuck', failed: true },
  cancelled: { text: 'was cancelled', failed: true },
  'triple-fault': { text: 'triple-faulted', failed: true },
  'boot-failure': { text: 'did not boot', failed: true },
  unsupported: { text: 'reached a limit of the emulator', failed: true },
};

export interface OutcomeGroup {
  outcome: string;
  seeds: number[];
  failed: boolean;
  /** The diagnoses of the group's first seed, and other sentences about the group. */
  details: string[];
}

interface Group {
  headline: string;
  failed: boolean;
  first: SeedResult;
  seeds: number[];
  orders: Set<string>;
  /** It collects the runs that found no room for a group of their own. */
  mixed: boolean;
}

/**
 * Sorts runs by how they ended, by what was diagnosed, and by what they printed. The order of the
 * lines does not count, since correct processes take turns as they please.
 */
export class OutcomeGroups {
  private readonly groups = new Map<string, Group>();

  add(result: SeedResult): void {
    const { headline, failed, crashed } = judge(result);
    let key = crashed ? headline : `${headline} ${digest(result.lines.toSorted())}`;
    const mixed = !crashed && !this.groups.has(key) && this.groups.size >= MAX_GROUPS;
    if (mixed) key = `${headline} mixed`;
    const group = this.groups.get(key) ?? {
      headline,
      failed,
      mixed,
      first: result,
      seeds: [],
      orders: new Set<string>(),
    };
    this.groups.set(key, group);
    group.seeds.push(result.seed);
    if (result.seed < group.first.seed) group.first = result;
    if (!crashed && !mixed) group.orders.add(digest(result.lines));
  }

  /** The most common outcome first. */
  list(): OutcomeGroup[] {
    const groups = [...this.groups.values()].sort(
      (a, b) => b.seeds.length - a.seeds.length || a.first.seed - b.first.seed,
    );
    const taken = new Set<string>();
    return groups.map((group) => {
      const usual = groups.find((other) => other.headline === group.headline) ?? group;
      let outcome = group.headline + (usual === group ? '' : `, ${difference(group, usual)}`);
      if (taken.has(outcome)) outcome += ` (like seed ${group.first.seed})`;
      taken.add(outcome);
      const details = group.first.faults.map(({ message }) => message);
      if (group.orders.size > 1) {
        details.push(`The same lines were printed in ${group.orders.size} different orders.`);
      }
      const seeds = group.seeds.toSorted((a, b) => a - b);
      return { outcome, seeds, failed: group.failed, details };
    });
  }
}

/** What a crashed run printed depends on when it crashed, which is of no interest. */
function judge(result: SeedResult): { headline: string; failed: boolean; crashed: boolean } {
  const ending = ENDINGS[result.ending];
  const faults = result.faults.map(({ summary }) => summary);
  const complaint = result.lines.find((line) => TEST_FAILURE.test(line));
  const fatal = faults.find((summary) => /^(panic|triple-fault|stuck|deadlock) /.test(summary));
  const before = (fatal ? faults.slice(0, faults.indexOf(fatal)) : faults).slice(
    0,
    MAX_FAULTS_NAMED,
  );
  const last = fatal ?? (complaint === undefined ? ending.text : `printed ${quote(complaint)}`);
  const crashed = fatal !== undefined || complaint !== undefined || ending.failed;
  return {
    headline: [...before, last].join(', then '),
    failed: crashed || faults.length > 0,
    crashed,
  };
}

function difference(group: Group, usual: Group): string {
  if (group.mixed) return 'with yet other output';
  const extra = firstSurplus(group.first.lines, usual.first.lines);
  if (extra !== undefined) return `but printed ${quote(extra)}`;
  return `but did not print ${quote(firstSurplus(usual.first.lines, group.first.lines) ?? '')}`;
}

/** The first line that `lines` has more often than `others`. */
function firstSurplus(lines: string[], others: string[]): string | undefined {
  const left = new Map<string, number>();
  for (const line of others) left.set(line, (left.get(line) ?? 0) + 1);
  return lines.find((line) => {
    const times = left.get(line) ?? 0;
    left.set(line, times - 1);
    return times === 0;
  });
}

function quote(line: string): string {
  return `"${line.length > MAX_QUOTED_LENGTH ? `${line.slice(0, MAX_QUOTED_LENGTH)}…` : line}"`;
}
