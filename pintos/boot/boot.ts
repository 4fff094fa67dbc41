import { type DiskImage, MemoryDisk } from '../../emulator/disk-image';
import { Machine } from '../../emulator/machine';
import { FileDisk } from '../disk/file-disk';
import { replaceFile } from '../disk/replace-file';
import { readSectors } from '../disk/sectors';
import { removeQuietly } from '../disk/sidecars';
import { messageOf, UserError } from '../user-error';
import { type BootPlan, checkLimits, type Content, type DataRole, isTestRun } from './boot-plan';
import type { DiskFamily, MachineDisks } from './disk-family';
import { modernDisks } from './modern-disks';
import { oldDisks } from './old-disks';
import { MEGABYTE } from './partition-source';

export interface FetchedFile {
  name: string;
  to: string;
  error?: string;
}

/** A machine with a plan's disks in its drives, ready for its first step. */
export class Boot {
  readonly machine: Machine;
  private readonly family: DiskFamily;
  private readonly disks: MachineDisks;
  private readonly openFiles: FileDisk[] = [];

  constructor(readonly plan: BootPlan) {
    checkLimits(plan);
    this.family = plan.family === 'old' ? oldDisks : modernDisks;
    try {
      this.disks = this.family.prepare(plan, (source) => this.open(source));
      this.machine = new Machine({
        memoryBytes: plan.memoryMb * MEGABYTE,
        disks: this.disks.drives,
        clockHz: plan.clockHz,
        seed: plan.seed,
        translate: plan.translate,
      });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  partition(role: DataRole): DiskImage | undefined {
    return this.disks.partitions[role];
  }

  /** Writes the plan's `gets` to the host. */
  fetchFiles(): FetchedFile[] {
    const scratch = this.partition('scratch');
    const { gets } = this.plan;
    if (!scratch || gets.length === 0) return [];
    const bytes = readSectors(scratch, 0, scratch.sectorCount);
    const { files, problem } = this.family.readGets(bytes, gets.length);
    return gets.map((get, index) => {
      if (index >= files.length) {
        // A checker must not judge the file of an earlier run. Outside tests the file is the user's.
        if (isTestRun(this.plan)) removeQuietly(get.to);
        return { ...get, error: problem };
      }
      try {
        replaceFile(get.to, files[index]);
        return get;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return { ...get, error: messageOf(error) };
      }
    });
  }

  close(): void {
    for (const file of this.openFiles.splice(0)) file.close();
  }

  private open(source: Content): DiskImage {
    if ('bytes' in source) return new MemoryDisk(source.bytes);
    const file = FileDisk.open(source.file, 'a running Pintos');
    this.openFiles.push(file);
    if (file.sectorCount === 0) {
      throw new UserError(`${source.file}: disk has zero size; make it again with pintos-mkdisk.`);
    }
    return file;
  }
}
