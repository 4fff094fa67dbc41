import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { PartitionRole } from '../disk/partitions';
import {
  bootFamilyOf,
  buildFolderAt,
  missingBuild,
  refuseUnsupportedBuild,
} from '../tree/kernel-build';
import { UsageError } from '../user-error';
import { type BootPlan, DATA_ROLES } from './boot-plan';
import { splitCommands } from './command-line';
import { type Launch, readLauncherFlags } from './launcher-flags';
import { twoSourcesFor } from './modern-disks';
import { findFile } from './partition-flags';
import { isPartitioned, partitionTableOf, withDiskFile } from './partition-source';

export type { Launch, LauncherOptions } from './launcher-flags';

const OLD_DISK_NAMES = { filesys: 'fs.dsk', scratch: 'scratch.dsk', swap: 'swap.dsk' };

/** Reads the arguments of `pintos`, and looks for the files that they leave unsaid. */
export function parseLaunch(args: string[], cwd: string): Launch {
  let launch: Launch;
  try {
    launch = readLauncherFlags(args, cwd);
  } catch (error) {
    // A Pintos that we cannot run has flags that we do not know. The first is the real cause.
    refuseUnsupportedBuild(buildFolderAt(cwd));
    throw error;
  }
  return launch.options.help ? launch : findFiles(launch, cwd);
}

/** As `parseLaunch`, for a whole command line from a handout. */
export function parsePastedLaunch(text: string, cwd: string): Launch {
  for (const { words } of splitCommands(text)) {
    const start = words.findIndex((word) => !/^([$%]|\w+=.*)$/.test(word));
    const [command = '', ...args] = words.slice(start);
    if (command === 'cd' && args.length === 1) cwd = resolve(cwd, args[0]);
    else if (/(^|[\\/])pintos$/.test(command)) return parseLaunch(args, cwd);
    else if (command.startsWith('-')) return parseLaunch([command, ...args], cwd);
    else if (command !== 'make') break;
  }
  throw new UsageError('The command must start with pintos, as in: pintos -- -q run echo');
}

/** Fills in the kernel and the default disks. */
export function findFiles(launch: Launch, cwd: string): Launch {
  const { plan } = launch;
  const named = plan.kernel && 'file' in plan.kernel ? dirname(plan.kernel.file) : undefined;
  const folder = named ?? buildFolderAt(cwd);
  refuseUnsupportedBuild(folder);
  if (!plan.kernel && !plan.loader) plan.family = bootFamilyOf(folder);
  const roles = plan.family === 'old' ? findOldFiles(plan, cwd) : findModernFiles(launch, cwd);
  if (existsSync(join(folder, 'kernel.o'))) plan.symbols = join(folder, 'kernel.o');
  warnOfMissingDisks(launch, roles, cwd);
  return launch;
}

function findModernFiles({ plan, warnings }: Launch, cwd: string): Set<PartitionRole> {
  const roles = new Set<PartitionRole>(DATA_ROLES.filter((role) => plan[role]));
  const addRolesOf = (file: string): void => {
    const table = withDiskFile(file, (disk) => partitionTableOf(disk, file));
    warnings.push(...table.warnings.map((warning) => `${warning} in ${file}`));
    for (const { role } of table.partitions) {
      if (roles.has(role)) throw twoSourcesFor(role);
      roles.add(role);
    }
  };
  for (const { source, role } of plan.disks) {
    if ('file' in source) addRolesOf(source.file);
    else if (role) roles.add(role);
  }
  for (const role of DATA_ROLES) {
    const source = plan[role];
    if (!source || !('file' in source) || !isPartitioned(source.file)) continue;
    const flags = `--${role}-from=${source.file} or --disk=${source.file}`;
    warnings.push(`${source.file} looks like a partitioned disk (did you want ${flags}?)`);
  }
  if (!roles.has('kernel')) plan.kernel ??= { file: findBuilt('kernel.bin', cwd) };
  plan.loader ??= findBuilt('loader.bin', cwd);
  for (const role of ['filesys', 'swap'] as const) {
    const file = roles.has(role) ? undefined : findFile(`${role}.dsk`, cwd);
    if (!file) continue;
    addRolesOf(file);
    plan.disks.push({ source: { file }, role });
  }
  return roles;
}

function findOldFiles(plan: BootPlan, cwd: string): Set<PartitionRole> {
  if (plan.makeDisk) {
    throw new UsageError('This kernel has no partitions, so use pintos-mkdisk, not --make-disk.');
  }
  plan.kernel ??= { file: findBuilt('os.dsk', cwd) };
  const roles = new Set<PartitionRole>(plan.disks.map(({ role }) => role ?? 'filesys'));
  for (const role of DATA_ROLES.filter((candidate) => !roles.has(candidate))) {
    const file = plan[role] ? undefined : findFile(OLD_DISK_NAMES[role], cwd);
    if (file) plan.disks.push({ source: { file }, role });
    if (file || plan[role]) roles.add(role);
  }
  return roles;
}

function findBuilt(name: string, cwd: string): string {
  const file = findFile(name, cwd);
  if (!file) throw missingBuild(buildFolderAt(cwd), name);
  return file;
}

function warnOfMissingDisks(launch: Launch, roles: Set<PartitionRole>, cwd: string): void {
  const project = basename(basename(cwd) === 'build' ? dirname(cwd) : cwd);
  const warn = (what: string): number =>
    launch.warnings.push(
      `it looks like you're running the ${project} project, but no ${what} ${launch.plan.family === 'old' ? 'disk' : 'partition'} is present`,
    );
  if (['userprog', 'vm', 'filesys'].includes(project) && !roles.has('filesys')) warn('file system');
  if (project === 'vm' && !roles.has('swap')) warn('swap');
}
