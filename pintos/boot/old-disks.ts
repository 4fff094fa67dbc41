// An old kernel has no partitions: it knows each of its four disks by the drive that holds it.
import { type DiskImage, MemoryDisk, SECTOR_SIZE } from '../../emulator/disk-image';
import { sectorsFor, viewOf, writeSectors } from '../disk/sectors';
import { UserError } from '../user-error';
import { type BootPlan, DATA_ROLES, type DataRole } from './boot-plan';
import { type DiskFamily, type MachineDisks, withTransfers } from './disk-family';
import { encodeCommandLine, unpartitionedDisk } from './new-disk';
import { MEGABYTE, padTo, readPartitionSource, readPuts } from './partition-source';

const COMMAND_LINE_OFFSET = 0x17a;
const PUT_SIGNATURE = 'PUT\0';
const GET_SIGNATURE = 'GET\0';
const SIZE_OFFSET = 4;

export const oldDisks: DiskFamily = {
  prepare(plan, open) {
    const partitions: MachineDisks['partitions'] = {};
    const bootDisk = osDisk(plan);
    for (const { source, role = 'filesys' } of plan.disks) partitions[role] = open(source);
    for (const role of DATA_ROLES) partitions[role] ??= temporaryDisk(plan, role);
    if (plan.puts.length + plan.gets.length > 0) {
      partitions.scratch = loadScratch(plan, partitions.scratch);
    }
    return { drives: [bootDisk, ...DATA_ROLES.map((role) => partitions[role])], partitions };
  },

  readGets(scratch, count) {
    const files: Uint8Array[] = [];
    for (let at = 0; files.length < count && at + SECTOR_SIZE <= scratch.length;) {
      const signature = String.fromCharCode(...scratch.subarray(at, at + GET_SIGNATURE.length));
      const size = viewOf(scratch).getUint32(at + SIZE_OFFSET, true);
      at += SECTOR_SIZE;
      if (signature !== GET_SIGNATURE || at + size > scratch.length) break;
      files.push(scratch.subarray(at, at + size));
      at += sectorsFor(size) * SECTOR_SIZE;
    }
    return { files, problem: 'bad signature on scratch disk--did Pintos run fail?' };
  },
};

function osDisk(plan: BootPlan): DiskImage {
  const image = plan.kernel && readPartitionSource(plan.kernel, 'kernel');
  if (typeof image !== 'object') throw new UserError('Cannot find OS disk; run make first.');
  const puts = plan.puts.flatMap(({ as }) => ['put', as]);
  const gets = plan.gets.flatMap(({ name }) => ['get', name]);
  const copy = padTo(image, 0);
  copy.set(encodeCommandLine(withTransfers(plan.kernelArgs, puts, gets)), COMMAND_LINE_OFFSET);
  return new MemoryDisk(copy);
}

function temporaryDisk(plan: BootPlan, role: DataRole): DiskImage | undefined {
  const source = plan[role];
  if (!source) return undefined;
  if ('megabytes' in source) return new MemoryDisk(unpartitionedDisk(source.megabytes));
  return new MemoryDisk(padTo(readPartitionSource(source, role) as Uint8Array, 0));
}

/** A scratch disk that is too small gives way to a temporary one. */
function loadScratch(plan: BootPlan, given: DiskImage | undefined): DiskImage {
  const records = readPuts(plan).flatMap(({ bytes }) => {
    const header = Buffer.alloc(SECTOR_SIZE);
    header.write(PUT_SIGNATURE);
    header.writeUInt32LE(bytes.length, SIZE_OFFSET);
    return [header, padTo(bytes, 0)];
  });
  const image = padTo(Buffer.concat(records), plan.gets.length * MEGABYTE);
  if (!given || given.sectorCount * SECTOR_SIZE < image.length) return new MemoryDisk(image);
  writeSectors(given, 0, image);
  return given;
}
