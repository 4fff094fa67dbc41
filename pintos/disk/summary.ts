import { createHash } from 'node:crypto';
import { isElf } from '../../debug-info/elf/elf-file';
import { SECTOR_SIZE } from '../../emulator/disk-image';
import { DiskError, type DiskProblem } from './disk-error';
import { chooserFor, withDisk } from './disk-file';
import type { FileSystem, KernelChoice } from './file-system';
import { HostBuilds } from './host-builds';
import { type DiskHolder, diskHolder } from './lock';
import { NAME_MAX } from './names';
import { treeAround } from './nearby-kernel';
import { findPartitionTable, type Partition } from './partitions';
import { StockFileSystem } from './stock-file-system';
import type { Usage } from './usage';

export interface ListedFile {
  name: string;
  /** Null if the file cannot be read. */
  size: number | null;
  /** Changes whenever the contents do. */
  digest?: string;
  program?: boolean;
  /** The host file that a program is a copy of, and whether that has changed since. */
  hostBuild?: string;
  stale?: boolean;
  damage?: string;
}

export interface Refusal {
  problem: DiskProblem;
  message: string;
}

/** Either `refusal` says why there are no files, or `files` lists them. */
export interface Listing {
  files: ListedFile[];
  refusal?: Refusal;
  /** Known only for the stock layout. */
  usage?: Usage;
}

export interface DiskSummary extends Listing {
  size: number;
  /** Undefined for an old disk, which has no table. */
  partitions?: Partition[];
  /** The build folder of the kernel that uses the disk. */
  kernel?: string;
  longestName: number;
  holder?: DiskHolder;
}

export interface SummaryOptions extends KernelChoice {
  /** Where files were put from, by their names on the disk. */
  origins?: Record<string, string>;
}

export async function summarizeDisk(
  path: string,
  options: SummaryOptions = {},
): Promise<DiskSummary> {
  const holder = diskHolder(path);
  const summary: DiskSummary = { size: 0, files: [], longestName: NAME_MAX, holder };
  try {
    await withDisk(path, async (disk) => {
      summary.size = disk.sectorCount * SECTOR_SIZE;
      summary.partitions = findPartitionTable(disk)?.partitions;
      const chooser = chooserFor(disk, options);
      summary.kernel = chooser.kernel?.build.folder;
      const files = chooser.open('read');
      if (!(files instanceof StockFileSystem)) {
        summary.longestName = files.kernel.longestName;
        // Part of such a file system may be in the running kernel's buffer cache.
        if (holder) {
          throw new DiskError(
            'in-use',
            `The disk is in use by ${holder.purpose}. List it when that has ended.`,
          );
        }
      }
      const builds = new HostBuilds(treeAround(path), options.origins);
      Object.assign(summary, await listFiles(files, builds));
    });
  } catch (error) {
    summary.refusal = refusalOf(error);
  }
  return summary;
}

export function refusalOf(error: unknown): Refusal {
  if (error instanceof DiskError) return { problem: error.problem, message: error.message };
  throw error;
}

/** Lists a stock file system, also that of a running machine. */
export function listStockFiles(system: StockFileSystem, builds?: HostBuilds): Listing {
  const usage = system.usage();
  // Damaged entries may each claim the whole disk; reading is bounded by what it can hold.
  let budget = 2 * usage.totalBytes;
  const files = system.list().map((file) => {
    const { name, size, damage } = file;
    if (damage) return { name, size: null, damage };
    budget -= size;
    return budget < 0 ? { name, size } : describe(name, system.contentsOf(file), builds);
  });
  return { files, usage };
}

async function listFiles(system: FileSystem, builds: HostBuilds): Promise<Listing> {
  if (system instanceof StockFileSystem) return listStockFiles(system, builds);
  const files = (await system.list()).map(({ name, bytes, damage }) =>
    bytes ? describe(name, bytes, builds) : { name, size: null, damage },
  );
  return { files };
}

function describe(name: string, bytes: Uint8Array, builds?: HostBuilds): ListedFile {
  const file = {
    name,
    size: bytes.length,
    digest: createHash('sha256').update(bytes).digest('hex'),
  };
  return isElf(bytes) ? { ...file, program: true, ...builds?.compare(name, bytes) } : file;
}
