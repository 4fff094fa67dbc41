import { FreeMap, type Run, runsWhere } from './free-map';
import { type Extent, type Finding, ownerName, type Survey } from './survey';

/** A free map of noise would otherwise give a finding for every other sector. */
const MOST_RUNS_REPORTED = 20;

/** Everything that is wrong with a stock file system. */
export function checkSurvey(survey: Survey): Finding[] {
  return [...survey.findings, ...badNames(survey), ...overlaps(survey), ...freeMapFaults(survey)];
}

/** The sectors that the extents cover, in one pass however much they overlap. */
export function coverage(extents: Extent[], sectorCount: number): FreeMap {
  const covered = new FreeMap(sectorCount);
  let reached = 0;
  for (const extent of inOrder(extents)) {
    const start = Math.max(extent.start, reached);
    covered.mark({ start, count: endOf(extent) - start }, true);
    reached = Math.max(reached, endOf(extent));
  }
  return covered;
}

function describeRun({ start, count }: Run): string {
  return count === 1 ? `Sector ${start}` : `Sectors ${start} to ${start + count - 1}`;
}

function badNames({ files }: Survey): Finding[] {
  const seen = new Set<string>();
  return files.flatMap(({ name, slot, inodeSector }): Finding[] => {
    const fault = name === '' ? 'has no name' : seen.has(name) && `repeats the name "${name}"`;
    seen.add(name);
    if (!fault) return [];
    const message = `Entry ${slot} of the root directory ${fault}.`;
    return [{ kind: 'bad-name', message, sector: inodeSector, file: name }];
  });
}

function overlaps({ extents }: Survey): Finding[] {
  const findings: Finding[] = [];
  let furthest: Extent | undefined;
  for (const extent of inOrder(extents)) {
    if (furthest && extent.start < endOf(furthest)) {
      const count = Math.min(endOf(extent), endOf(furthest)) - extent.start;
      const [first, second] = [furthest, extent].map((e) => `${e.part} of ${ownerName(e.owner)}`);
      findings.push({
        kind: 'overlap',
        message: `${describeRun({ ...extent, count })}: the ${first} and the ${second} overlap.`,
        sector: extent.start,
        file: typeof extent.owner === 'string' ? undefined : extent.owner.name,
      });
    }
    if (!furthest || endOf(extent) > endOf(furthest)) furthest = extent;
  }
  return findings;
}

function freeMapFaults({ freeMap, root, extents }: Survey): Finding[] {
  if (!freeMap || !root) return [];
  const owned = coverage(extents, freeMap.sectorCount);
  const report = (kind: Finding['kind'], what: string, has: FreeMap, lacks: FreeMap): Finding[] => {
    const runs = runsWhere(has.sectorCount, (at) => has.isUsed(at) && !lacks.isUsed(at));
    return runs.slice(0, MOST_RUNS_REPORTED).map((run, index) => {
      const others = index === MOST_RUNS_REPORTED - 1 ? runs.length - MOST_RUNS_REPORTED : 0;
      const where = describeRun(run) + (others > 0 ? ` and ${others} more stretches` : '');
      return { kind, message: `${where}: ${what}.`, sector: run.start };
    });
  };
  return [
    ...report('unmarked', 'in use, but free in the free map', owned, freeMap),
    ...report('leak', 'leaked (taken in the free map, but part of no file)', freeMap, owned),
  ];
}

function inOrder(extents: Extent[]): Extent[] {
  return extents.toSorted((a, b) => a.start - b.start);
}

function endOf(run: Run): number {
  return run.start + run.count;
}
