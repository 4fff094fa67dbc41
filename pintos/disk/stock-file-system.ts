import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { checkSurvey, coverage } from './check';
import { DiskError, nameTaken, noSuchFile } from './disk-error';
import { FreeMap } from './free-map';
import { checkName } from './names';
import { readSectors, sectorsFor, viewOf, writeSectors } from './sectors';
import { counted, formatSize } from './sizes';
import {
  ENTRY,
  ENTRY_SIZE,
  FIRST_DATA_SECTOR,
  FREE_MAP_SECTOR,
  type Inode,
  readData,
  readInode,
  ROOT_DIR_SECTOR,
  ROOT_ENTRIES,
  writeInode,
} from './stock-format';
import { type Finding, type StockFile, type Survey, surveyVolume } from './survey';
import type { Usage } from './usage';

export type { StockFile };

/**
 * The handed-out file system. It writes the same bytes as the kernel would, and caches nothing, so
 * it can also read the disk of a running machine. Only `replace` can fail halfway.
 */
export class StockFileSystem {
  constructor(private readonly volume: DiskImage) {}

  static format(volume: DiskImage, rootEntries = ROOT_ENTRIES): StockFileSystem {
    const freeMap = new FreeMap(volume.sectorCount);
    const directory = new Uint8Array(rootEntries * ENTRY_SIZE);
    const rootStart = FIRST_DATA_SECTOR + sectorsFor(freeMap.bytes.length);
    if (freeMap.allocate(rootStart + sectorsFor(directory.length)) === undefined) {
      throw new DiskError('no-space', 'The disk is too small to format. Make a larger one.');
    }
    writeInode(volume, FREE_MAP_SECTOR, FIRST_DATA_SECTOR, freeMap.bytes.length);
    writeInode(volume, ROOT_DIR_SECTOR, rootStart, directory.length);
    writeSectors(volume, FIRST_DATA_SECTOR, freeMap.bytes);
    writeSectors(volume, rootStart, directory);
    return new StockFileSystem(volume);
  }

  list(): StockFile[] {
    return this.readable().files;
  }

  read(name: string): Uint8Array {
    return this.contentsOf(find(this.list(), name));
  }

  contentsOf(file: StockFile): Uint8Array {
    if (file.damage) throw new DiskError('damaged', `${file.damage} Delete it and put it again.`);
    return readData(this.volume, file.firstSector, file.size);
  }

  usage(): Usage {
    const { freeMap, root } = this.readable();
    const holes = (freeMap?.holes() ?? []).map((hole) => hole.count * SECTOR_SIZE);
    return {
      totalBytes: this.volume.sectorCount * SECTOR_SIZE,
      freeBytes: holes.reduce((sum, size) => sum + size, 0),
      largestHoleBytes: holes.reduce((most, size) => Math.max(most, size), 0),
      rootEntries: root.length / ENTRY_SIZE,
    };
  }

  check(): Finding[] {
    return checkSurvey(surveyVolume(this.volume));
  }

  create(name: string, bytes: Uint8Array): void {
    checkName(name);
    const survey = this.writable();
    const { files, root, freeMap } = survey;
    refuseDamage(checkSurvey(survey));
    if (files.some((file) => file.name === name)) throw nameTaken(name);
    if (files.length === root.length / ENTRY_SIZE) {
      throw new DiskError(
        'root-full',
        `No room for "${name}": the root directory holds ${files.length} files at most. Delete one first.`,
      );
    }
    const inodeSector = freeMap.allocate(1);
    const start = freeMap.allocate(sectorsFor(bytes.length));
    if (inodeSector === undefined || start === undefined) throw this.noRoom(name, bytes.length);
    writeSectors(this.volume, start, bytes);
    writeInode(this.volume, inodeSector, start, bytes.length);
    this.saveFreeMap(freeMap);
    const gap = files.findIndex((file, index) => file.slot !== index);
    this.editEntry(gap < 0 ? files.length : gap, (entry) => {
      viewOf(entry).setUint32(ENTRY.inodeSector, inodeSector, true);
      entry.set(Buffer.from(`${name}\0`), ENTRY.name);
      entry[ENTRY.inUse] = 1;
    });
  }

  /** Files cannot grow, so this is a removal and a creation. */
  replace(name: string, bytes: Uint8Array): void {
    if (this.list().some((file) => file.name === name)) this.remove(name);
    this.create(name, bytes);
  }

  /** Also takes a damaged file away, and then frees only what no other file claims. */
  remove(name: string): void {
    const { files, extents, freeMap } = this.writable();
    const file = find(files, name);
    const others = extents.filter((extent) => extent.owner !== file);
    const kept = coverage(others, this.volume.sectorCount);
    for (const { start, count } of extents.filter((extent) => extent.owner === file)) {
      for (let sector = start; sector < start + count; sector++) {
        if (!kept.isUsed(sector)) freeMap.mark({ start: sector, count: 1 }, false);
      }
    }
    this.editEntry(file.slot, (entry) => (entry[ENTRY.inUse] = 0));
    this.saveFreeMap(freeMap);
  }

  rename(from: string, to: string): void {
    const { files } = this.writable();
    const file = find(files, from);
    if (from === to) return;
    checkName(to);
    if (files.some((other) => other.name === to)) throw nameTaken(to);
    this.editEntry(file.slot, (entry) => entry.set(Buffer.from(`${to}\0`), ENTRY.name));
  }

  /** Packs the files together and rebuilds the free map, which also takes back leaked sectors. */
  compact(): void {
    const { files, root } = this.readable();
    const sectors = files.reduce((sum, file) => sum + 1 + sectorsFor(file.size), 0);
    const mapSectors = sectorsFor(FreeMap.sizeFor(this.volume.sectorCount));
    let next = FIRST_DATA_SECTOR + mapSectors + sectorsFor(root.length);
    if (next + sectors > this.volume.sectorCount) {
      throw new DiskError('damaged', 'The files claim more than the disk holds. Delete some.');
    }
    const contents = files.map((file) => this.contentsOf(file));
    const directory = readData(this.volume, root.start, root.length);
    StockFileSystem.format(this.volume, root.length / ENTRY_SIZE);
    files.forEach(({ slot, size }, index) => {
      viewOf(directory).setUint32(slot * ENTRY_SIZE + ENTRY.inodeSector, next, true);
      writeInode(this.volume, next, size === 0 ? 0 : next + 1, size);
      writeSectors(this.volume, next + 1, contents[index]);
      next += 1 + sectorsFor(size);
    });
    writeSectors(this.volume, FIRST_DATA_SECTOR + mapSectors, directory);
    const freeMap = new FreeMap(this.volume.sectorCount);
    freeMap.allocate(next);
    this.saveFreeMap(freeMap);
  }

  private readable(): Survey & { root: Inode } {
    const { root, ...survey } = surveyVolume(this.volume);
    if (root) return { ...survey, root };
    throw new DiskError('damaged', `${survey.findings.at(-1)?.message} Format the disk.`);
  }

  private writable(): Survey & { root: Inode; freeMap: FreeMap } {
    const { freeMap, ...survey } = this.readable();
    if (freeMap) return { ...survey, freeMap };
    throw new DiskError('damaged', `${survey.findings[0].message} Compact the disk to mend it.`);
  }

  private saveFreeMap(freeMap: FreeMap): void {
    writeSectors(this.volume, readInode(this.volume, FREE_MAP_SECTOR).start, freeMap.bytes);
  }

  private editEntry(slot: number, edit: (entry: Uint8Array) => void): void {
    const root = readInode(this.volume, ROOT_DIR_SECTOR);
    const directory = readSectors(this.volume, root.start, sectorsFor(root.length));
    edit(directory.subarray(slot * ENTRY_SIZE, (slot + 1) * ENTRY_SIZE));
    writeSectors(this.volume, root.start, directory);
  }

  private noRoom(name: string, size: number): DiskError {
    const { freeBytes, largestHoleBytes } = this.usage();
    const needed = 1 + sectorsFor(size);
    const free = freeBytes / SECTOR_SIZE;
    const start = `"${name}" (${formatSize(size)}) needs ${counted(needed, 'sector')}`;
    return needed > free
      ? new DiskError(
          'no-space',
          `No space: ${start} and the disk has ${free} free. Delete a file, or make a larger disk.`,
        )
      : new DiskError(
          'fragmented',
          `No contiguous space: ${start}, and of the ${free} free at most ` +
            `${largestHoleBytes / SECTOR_SIZE} lie together. Compact the disk to join them.`,
        );
  }
}

function find(files: StockFile[], name: string): StockFile {
  const file = files.find((candidate) => candidate.name === name);
  if (!file) throw noSuchFile(name, files);
  return file;
}

/** A leak only wastes space. With any other fault, a new file could land on an old one. */
function refuseDamage(findings: Finding[]): void {
  const fault = findings.find((finding) => finding.kind !== 'leak');
  if (!fault) return;
  const fix = fault.file === undefined ? 'Compact the disk' : `Delete "${fault.file}"`;
  throw new DiskError('damaged', `The disk is damaged. ${fault.message} ${fix}, or format it.`);
}
