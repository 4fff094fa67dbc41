// What each sector of a disk is used for.
import type { DiskImage } from '../../emulator/disk-image';
import { checkSurvey } from './check';
import { chooserFor, withDisk } from './disk-file';
import type { KernelChoice } from './file-system';
import { type FreeMap, type Run, runsWhere } from './free-map';
import { findPartitionTable, PARTITION_LABELS } from './partitions';
import { DiskSlice } from './sectors';
import { StockFileSystem } from './stock-file-system';
import { refusalOf } from './summary';
import { describeUsage } from './usage';
import { type Extent, type Finding, surveyVolume } from './survey';

export interface Region extends Run {
  content: 'inode' | 'data' | 'free-map' | 'directory' | 'table' | 'free' | 'leaked' | 'other';
  label: string;
  /** The name of the file that it belongs to. */
  file?: string;
}

/** A partition, or what serves as one. Its regions count sectors from its start, as Pintos does. */
export interface Area extends Run {
  label: string;
  /** In order, without gaps. */
  regions: Region[];
}

export interface SectorMap {
  /** The file system comes first. */
  areas: Area[];
  /** How full the disk is, or why its files are not shown. */
  note: string;
  findings: Finding[];
}

/** A free map of noise is shown as one region. */
const MOST_RUNS_IN_A_GAP = 1000;
const OWN_LAYOUT = 'Your kernel has its own on-disk layout, so sectors are shown but not decoded.';

export function mapDisk(path: string, choice: KernelChoice = {}): Promise<SectorMap> {
  return withDisk(path, (disk) => {
    const map: SectorMap = { areas: areasOf(disk), note: OWN_LAYOUT, findings: [] };
    try {
      const system = chooserFor(disk, choice).open('read');
      if (!(system instanceof StockFileSystem)) return map;
      const [area] = map.areas;
      const survey = surveyVolume(new DiskSlice(disk, area.start, area.count));
      area.regions = regionsOf(survey.extents, area.count, survey.freeMap);
      map.findings = checkSurvey(survey);
      map.note = describeUsage({ files: system.list(), usage: system.usage() });
    } catch (error) {
      map.note = refusalOf(error).message;
    }
    return map;
  });
}

function areasOf(disk: DiskImage): Area[] {
  const area = (
    label: string,
    start: number,
    sectors: number,
    content: Region['content'],
  ): Area => {
    const count = Math.min(sectors, disk.sectorCount - start);
    return { label, start, count, regions: [{ start: 0, count, content, label }] };
  };
  const partitions = findPartitionTable(disk)?.partitions.toSorted(
    (a, b) => Number(b.role === 'filesys') - Number(a.role === 'filesys'),
  );
  const areas = partitions?.length
    ? [
        ...partitions.map((p) => area(PARTITION_LABELS[p.role], p.start, p.sectors, 'other')),
        area('Partition table', 0, 1, 'table'),
      ]
    : [area('Whole disk', 0, disk.sectorCount, 'other')];
  return areas.filter(({ count }) => count > 0);
}

/** Where extents overlap, the one that starts first is shown. */
function regionsOf(extents: Extent[], sectorCount: number, freeMap?: FreeMap): Region[] {
  const regions: Region[] = [];
  let reached = 0;
  for (const extent of extents.toSorted((a, b) => a.start - b.start)) {
    const start = Math.max(extent.start, reached);
    const end = extent.start + extent.count;
    if (end <= reached) continue;
    regions.push(...gapRegions({ start: reached, count: start - reached }, freeMap));
    regions.push({ start, count: end - start, ...meaningOf(extent) });
    reached = end;
  }
  return [...regions, ...gapRegions({ start: reached, count: sectorCount - reached }, freeMap)];
}

function meaningOf({ owner, part }: Extent): Omit<Region, keyof Run> {
  if (typeof owner !== 'string') {
    return { content: part, label: `${owner.name}: ${part}`, file: owner.name };
  }
  const [label, content] =
    owner === 'free map'
      ? ['Free map', 'free-map' as const]
      : ['Root directory', 'directory' as const];
  return part === 'inode' ? { content: part, label: `${label}: inode` } : { content, label };
}

function gapRegions(gap: Run, freeMap?: FreeMap): Region[] {
  if (gap.count === 0) return [];
  const runs = (used: boolean, content: Region['content'], label: string): Region[] =>
    runsWhere(gap.count, (offset) => freeMap?.isUsed(gap.start + offset) === used).map(
      ({ start, count }) => ({ start: gap.start + start, count, content, label }),
    );
  const regions = [...runs(false, 'free', 'Free'), ...runs(true, 'leaked', 'Leaked')];
  return regions.length === 0 || regions.length > MOST_RUNS_IN_A_GAP
    ? [{ ...gap, content: 'other', label: 'Part of no file' }]
    : regions.sort((a, b) => a.start - b.start);
}
