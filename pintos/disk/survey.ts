// Reads all the metadata of a stock file system, however damaged, without ever failing.
import type { DiskImage } from '../../emulator/disk-image';
import { hex } from '../kernel/layout';
import { FreeMap, type Run } from './free-map';
import { sectorsFor } from './sectors';
import {
  decodeEntries,
  type DirectoryEntry,
  FREE_MAP_SECTOR,
  type Inode,
  INODE_MAGIC,
  inRange,
  isDirectorySize,
  readData,
  readInode,
  ROOT_DIR_SECTOR,
} from './stock-format';

export interface StockFile {
  name: string;
  size: number;
  inodeSector: number;
  firstSector: number;
  /** Its place in the root directory. */
  slot: number;
  /** Why it cannot be read. */
  damage?: string;
}

export interface Extent extends Run {
  part: 'inode' | 'data';
  owner: StockFile | 'free map' | 'root directory';
}

export interface Finding {
  kind: 'bad-magic' | 'out-of-range' | 'bad-length' | 'bad-name' | 'overlap' | 'unmarked' | 'leak';
  message: string;
  sector: number;
  file?: string;
}

export interface Survey {
  files: StockFile[];
  extents: Extent[];
  /** What is wrong with single inodes. */
  findings: Finding[];
  /** Each of these is missing if its inode is damaged. */
  freeMap?: FreeMap;
  root?: Inode;
}

export function surveyVolume(volume: DiskImage): Survey {
  const survey: Survey = { files: [], extents: [], findings: [] };
  const mapSize = FreeMap.sizeFor(volume.sectorCount);
  const map = visit(volume, survey, FREE_MAP_SECTOR, 'free map', (size) => size === mapSize);
  if (map) survey.freeMap = new FreeMap(volume.sectorCount, readData(volume, map.start, mapSize));
  survey.root = visit(volume, survey, ROOT_DIR_SECTOR, 'root directory', isDirectorySize);
  if (survey.root) {
    const entries = decodeEntries(readData(volume, survey.root.start, survey.root.length));
    survey.files = entries.filter(({ inUse }) => inUse).map((e) => visitFile(volume, survey, e));
  }
  return survey;
}

export function ownerName(owner: Extent['owner']): string {
  return typeof owner === 'string' ? `the ${owner}` : `"${owner.name}"`;
}

function visitFile(volume: DiskImage, survey: Survey, entry: DirectoryEntry): StockFile {
  const { name, inodeSector, slot } = entry;
  const file: StockFile = { name, size: 0, inodeSector, firstSector: 0, slot };
  const inode = visit(volume, survey, inodeSector, file, (size) => size >= 0);
  if (inode) {
    file.size = inode.length;
    file.firstSector = inode.start;
  } else {
    file.damage = survey.findings.at(-1)?.message;
  }
  return file;
}

/** Adds the inode's extents to the survey and returns it, or adds one finding. */
function visit(
  volume: DiskImage,
  survey: Survey,
  sector: number,
  owner: Extent['owner'],
  isValidLength: (length: number) => boolean,
): Inode | undefined {
  const report = (kind: Finding['kind'], what: string): undefined => {
    const message = `The inode of ${ownerName(owner)} in sector ${sector} ${what}.`;
    const file = typeof owner === 'string' ? undefined : owner.name;
    survey.findings.push({ kind, message, sector, file });
  };
  const pastTheEnd = `past the end of the file system (${volume.sectorCount} sectors)`;
  if (sector >= volume.sectorCount) return report('out-of-range', `lies ${pastTheEnd}`);
  survey.extents.push({ start: sector, count: 1, part: 'inode', owner });
  const inode = readInode(volume, sector);
  if (inode.magic !== INODE_MAGIC) {
    return report(
      'bad-magic',
      `has the magic ${hex(inode.magic, 8)} instead of ${hex(INODE_MAGIC)}`,
    );
  }
  if (!isValidLength(inode.length)) {
    return report('bad-length', `has the impossible length ${inode.length}`);
  }
  if (!inRange(volume, inode)) {
    return report('out-of-range', `puts ${inode.length} bytes at ${inode.start}, ${pastTheEnd}`);
  }
  const count = sectorsFor(inode.length);
  if (count > 0) survey.extents.push({ start: inode.start, count, part: 'data', owner });
  return inode;
}
