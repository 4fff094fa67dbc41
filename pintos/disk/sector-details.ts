import { type DiskImage, SECTOR_SIZE } from '../../emulator/disk-image';
import { hex } from '../kernel/layout';
import { withDisk } from './disk-file';
import { FreeMap, type Run } from './free-map';
import { PARTITION_LABELS, readPartitionTable } from './partitions';
import type { Region } from './sector-map';
import { DiskSlice, readSectors, sectorsFor } from './sectors';
import { counted } from './sizes';
import { decodeEntries, INODE_MAGIC, readInode } from './stock-format';

export interface Field {
  name: string;
  value: string;
  /** The sector that the field points at. */
  sector?: number;
}

export interface SectorDetails {
  sector: number;
  bytes: number[];
  fields: Field[];
}

const BITS_PER_SECTOR = SECTOR_SIZE * 8;

/** The bytes of one sector of an area, decoded as what its region holds. */
export function inspectSector(
  path: string,
  area: Run,
  region: Region,
  sector: number,
): Promise<SectorDetails> {
  return withDisk(path, (disk) => {
    const volume = new DiskSlice(disk, area.start, area.count);
    const bytes = [...readSectors(volume, sector, 1)];
    return { sector, bytes, fields: fieldsOf(volume, region, sector) };
  });
}

function fieldsOf(volume: DiskImage, region: Region, sector: number): Field[] {
  const index = sector - region.start;
  switch (region.content) {
    case 'inode':
      return inodeFields(volume, sector);
    case 'directory':
      return decodeEntries(readSectors(volume, region.start, region.count))
        .filter((entry) => entry.inUse)
        .map(({ name, inodeSector }) => ({
          name,
          value: `inode ${inodeSector}`,
          sector: inodeSector,
        }));
    case 'free-map':
      return freeMapFields(volume, sector, index * BITS_PER_SECTOR);
    case 'data':
      return [{ name: 'offset in the file', value: String(index * SECTOR_SIZE) }];
    case 'table':
      return (readPartitionTable(readSectors(volume, 0, 1))?.partitions ?? []).map((partition) => ({
        name: PARTITION_LABELS[partition.role],
        value: `${counted(partition.sectors, 'sector')} from sector ${partition.start}`,
      }));
    default:
      return [];
  }
}

function inodeFields(volume: DiskImage, sector: number): Field[] {
  const { start, length, magic } = readInode(volume, sector);
  const verdict = magic === INODE_MAGIC ? 'correct' : `should be ${hex(INODE_MAGIC)}`;
  const hasData = length > 0 && start < volume.sectorCount;
  return [
    { name: 'start', value: `sector ${start}`, sector: hasData ? start : undefined },
    {
      name: 'length',
      value: `${counted(length, 'byte')} (${counted(sectorsFor(length), 'sector')})`,
    },
    { name: 'magic', value: `${hex(magic, 8)} (${verdict})` },
  ];
}

function freeMapFields(volume: DiskImage, sector: number, first: number): Field[] {
  const count = Math.min(BITS_PER_SECTOR, volume.sectorCount - first);
  const holes = new FreeMap(count, readSectors(volume, sector, 1)).holes();
  const free = holes.reduce((sum, hole) => sum + hole.count, 0);
  return [
    { name: 'one bit for each of', value: `sectors ${first} to ${first + count - 1}` },
    { name: 'in use', value: counted(count - free, 'sector') },
    { name: 'free', value: `${counted(free, 'sector')} in ${counted(holes.length, 'hole')}` },
  ];
}
