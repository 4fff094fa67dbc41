import { existsSync } from 'node:fs';
import { parseMkdisk } from '../../pintos/boot/mkdisk';
import { replaceFile } from '../../pintos/disk/replace-file';
import { UserError } from '../../pintos/user-error';
import { print, runCommand, tell } from '../command-io';

const HELP = `pintos-mkdisk makes a disk for Pintos.
Usage: pintos-mkdisk [OPTION...] DISK [-- KERNEL-ARGUMENT...]
       pintos-mkdisk DISK MB      (unpartitioned, for a kernel that has os.dsk)
Example: pintos-mkdisk filesys.dsk --filesys-size=2

Partitions (PART is kernel, filesys, scratch or swap):
  --PART-size=MB      An empty partition (not for kernel)
  --PART=FILE         A partition that starts as a copy of FILE
  --PART-from=DISK    A copy of that partition of DISK
Layout:
  --format=partitioned|raw    raw writes one partition with no table
  --loader[=FILE]             Make the disk bootable (default: loader.bin)
  --no-loader                 Leave the loader out
  --geometry=H,S|zip          Heads and sectors per track (default: 16,63)
  --align=bochs|full|none     Pad the disk (default), each partition, or nothing
  -h, --help                  Show this text
`;

runCommand('pintos-mkdisk', (args) => {
  const disk = parseMkdisk(args, process.cwd());
  if (!disk) {
    print(HELP);
    return 0;
  }
  if (existsSync(disk.file)) {
    throw new UserError(`${disk.file}: already exists; remove it or choose another name.`);
  }
  for (const warning of disk.warnings) tell(`warning: ${warning}`);
  replaceFile(disk.file, disk.bytes);
  return 0;
});
