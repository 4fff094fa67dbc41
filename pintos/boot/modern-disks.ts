// A modern kernel boots from a new partitioned disk, and finds its other partitions on any drive.
import { existsSync } from 'node:fs';
import { type DiskImage, MemoryDisk, SECTOR_SIZE } from '../../emulator/disk-image';
import { PARTITION_ROLES, type PartitionRole } from '../disk/partitions';
import { replaceFile } from '../disk/replace-file';
import { DiskSlice, writeSectors } from '../disk/sectors';
import { readUstar, writeUstar } from '../disk/ustar';
import { UserError } from '../user-error';
import type { BootPlan } from './boot-plan';
import { type DiskFamily, withTransfers } from './disk-family';
import { assembleDisk, type DiskRecipe } from './new-disk';
import {
  MEGABYTE,
  nameOf,
  padTo,
  partitionTableOf,
  readPartitionSource,
  readPuts,
} from './partition-source';

type Partitions = Partial<Record<PartitionRole, DiskImage>>;

const MAX_DRIVES = 4;

export const modernDisks: DiskFamily = {
  prepare(plan, open) {
    if (plan.disks.length >= MAX_DRIVES) {
      throw new UserError(`A PC has ${MAX_DRIVES} drives and one boots, so name fewer disks.`);
    }
    if (plan.makeDisk && existsSync(plan.makeDisk)) {
      throw new UserError(`${plan.makeDisk}: already exists; remove it or choose another name.`);
    }
    const partitions: Partitions = {};
    const kept = plan.disks.map(({ source }) => {
      return addPartitions(open(source), nameOf(source), partitions);
    });
    const bytes = assembleDisk(bootDiskRecipe(plan, partitions));
    if (plan.makeDisk) replaceFile(plan.makeDisk, bytes);
    const bootDisk = plan.makeDisk ? open({ file: plan.makeDisk }) : new MemoryDisk(bytes);
    return { drives: [addPartitions(bootDisk, 'The boot disk', partitions), ...kept], partitions };
  },

  readGets(scratch, count) {
    const { files, problem } = readUstar(scratch, count);
    return {
      files: files.map((file) => file.bytes),
      problem: problem ?? 'scratch disk tar archive ends unexpectedly',
    };
  },
};

export function twoSourcesFor(role: PartitionRole): UserError {
  return new UserError(`can't have two sources for ${role} partition; leave one out.`);
}

function addPartitions(disk: DiskImage, name: string, partitions: Partitions): DiskImage {
  for (const { role, start, sectors } of partitionTableOf(disk, name).partitions) {
    if (partitions[role]) throw twoSourcesFor(role);
    partitions[role] = new DiskSlice(disk, start, sectors);
  }
  return disk;
}

function bootDiskRecipe(plan: BootPlan, kept: Partitions): DiskRecipe {
  const partitions: DiskRecipe['partitions'] = {};
  for (const role of PARTITION_ROLES) {
    const source = plan[role];
    if (source && kept[role]) throw twoSourcesFor(role);
    if (source) partitions[role] = readPartitionSource(source, role);
  }
  if (plan.puts.length + plan.gets.length > 0) {
    const scratch = scratchArchive(plan, partitions.scratch ?? 0);
    if (!kept.scratch) partitions.scratch = scratch;
    else if (kept.scratch.sectorCount * SECTOR_SIZE < scratch.length) {
      throw new UserError(`scratch partition too small; these files need ${scratch.length} bytes.`);
    } else writeSectors(kept.scratch, 0, scratch);
  }
  const puts = plan.puts.length > 0 ? ['extract'] : [];
  const gets = plan.gets.flatMap(({ name }) => ['append', name]);
  const kernelArgs = withTransfers(plan.kernelArgs, puts, gets);
  return {
    partitions,
    kernelArgs,
    loader: plan.loader,
    align: plan.align,
    geometry: plan.geometry,
  };
}

function scratchArchive(plan: BootPlan, requested: Uint8Array | number): Uint8Array {
  const archive = writeUstar(readPuts(plan));
  const requestedBytes = typeof requested === 'number' ? requested : requested.length;
  return padTo(archive, Math.max(requestedBytes, plan.gets.length * MEGABYTE));
}
