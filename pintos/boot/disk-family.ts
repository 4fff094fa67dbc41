import type { DiskImage } from '../../emulator/disk-image';
import type { BootPlan, Content, DataRole } from './boot-plan';

export interface MachineDisks {
  /** hda to hdd. */
  drives: (DiskImage | undefined)[];
  partitions: Partial<Record<DataRole, DiskImage>>;
}

/** How one boot family arranges its disks and carries files over the scratch area. */
export interface DiskFamily {
  /** `open` gives a disk that the guest writes in place. */
  prepare(plan: BootPlan, open: (source: Content) => DiskImage): MachineDisks;
  /** The files that the guest wrote, and why they are fewer than `count` if they are. */
  readGets(scratch: Uint8Array, count: number): { files: Uint8Array[]; problem: string };
}

/** Files are put after the kernel's options and before its actions, and fetched last. */
export function withTransfers(kernelArgs: string[], puts: string[], gets: string[]): string[] {
  const firstAction = kernelArgs.findIndex((arg) => !arg.startsWith('-'));
  const split = firstAction < 0 ? kernelArgs.length : firstAction;
  return [...kernelArgs.slice(0, split), ...puts, ...kernelArgs.slice(split), ...gets];
}
