import type { DiskImage } from '../../emulator/disk-image';
import type { BootPlan } from '../../pintos/boot/boot-plan';
import { DiskError } from '../../pintos/disk/disk-error';
import { FileDisk } from '../../pintos/disk/file-disk';
import { HostBuilds } from '../../pintos/disk/host-builds';
import { kernelLayoutOf } from '../../pintos/disk/kernel-layout';
import { detectLayout } from '../../pintos/disk/layout';
import { locateFileSystem } from '../../pintos/disk/locate';
import { isZero, readSectors } from '../../pintos/disk/sectors';
import { StockFileSystem } from '../../pintos/disk/stock-file-system';
import { ROOT_DIR_SECTOR } from '../../pintos/disk/stock-format';
import { type Listing, listStockFiles, refusalOf } from '../../pintos/disk/summary';
import type { Plugin, PluginHost } from '../plugin';
import {
  DISK_CHANGED_EVENT,
  DISK_FILE_REQUEST,
  DISK_REQUEST,
  type LiveDisk,
  type LiveFile,
} from './live-disk-protocol';

/** Listing reads every file. Resting this many times as long keeps it to 2% of a run. */
const REST_FACTOR = 50;
/** A machine that makes no step in this time has stopped, and is listed at once. */
const SETTLE_MS = 20;

/** Shows the guest's file system to the editor. It only reads. */
export function attachLiveDisk(host: PluginHost): Plugin {
  const volume = host.boot.partition('filesys');
  if (!volume) return {};
  const path = keptFileSystemPath(host.boot.plan);
  const stockKernel = kernelLayoutOf(host.kernel.info).stock !== false;
  const open = (): StockFileSystem => openLive(volume, stockKernel);
  const list = (builds?: HostBuilds): Listing => {
    try {
      return listStockFiles(open(), builds);
    } catch (error) {
      return { files: [], refusal: refusalOf(error) };
    }
  };
  const describe = (): LiveDisk => ({ ...list(new HostBuilds(host.treeRoot)), path });

  let reported = '';
  let restUntil = 0;
  let timer: NodeJS.Timeout | undefined;
  let listedAt: number | undefined;
  const report = (lastPosition: number): void => {
    const { position } = host.machine;
    if (position === listedAt || (position !== lastPosition && performance.now() < restUntil))
      return;
    listedAt = position;
    const began = performance.now();
    const state = JSON.stringify(list());
    restUntil = performance.now() + (performance.now() - began) * REST_FACTOR;
    if (state !== reported) host.sendEvent(DISK_CHANGED_EVENT, describe());
    reported = state;
  };

  return {
    requests: {
      [DISK_REQUEST]: describe,
      [DISK_FILE_REQUEST]: ({ name }: { name: string }): LiveFile => ({
        base64: Buffer.from(open().read(String(name))).toString('base64'),
      }),
    },
    onProgress: () => {
      clearTimeout(timer);
      timer = setTimeout(report, SETTLE_MS, host.machine.position);
    },
    dispose: () => clearTimeout(timer),
  };
}

function openLive(volume: DiskImage, stockKernel: boolean): StockFileSystem {
  const layout = detectLayout(volume);
  // Formatting writes the root directory's inode last.
  if (layout === 'unknown' || isZero(readSectors(volume, ROOT_DIR_SECTOR, 1))) {
    if (stockKernel) throw new DiskError('unformatted', 'Not formatted at this point of the run.');
  }
  if (stockKernel && layout === 'stock') return new StockFileSystem(volume);
  throw new DiskError(
    'changed-layout',
    'Only your kernel knows its on-disk layout, so files cannot be shown while it runs.',
  );
}

function keptFileSystemPath({ filesys, disks, family }: BootPlan): string | undefined {
  if (filesys) return undefined;
  for (const { source, role } of disks) {
    if (!('file' in source)) continue;
    if (family === 'old' ? role === 'filesys' : holdsFileSystem(source.file)) return source.file;
  }
  return undefined;
}

function holdsFileSystem(path: string): boolean {
  const disk = FileDisk.openReadOnly(path);
  try {
    return locateFileSystem(disk) !== undefined;
  } finally {
    disk.close();
  }
}
