import { existsSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import { planFor, type BootPlan } from '../../pintos/boot/boot-plan';
import { planCourseTest } from '../../pintos/boot/course-test-plan';
import { parsePastedLaunch } from '../../pintos/boot/launch';
import { partitionTableOf, readContent, withDiskFile } from '../../pintos/boot/partition-source';
import { changeDisk } from '../../pintos/disk/disk-file';
import { checkName, nameForHostFile, shortenName } from '../../pintos/disk/names';
import { loadDebugInfo } from '../../pintos/kernel/load-debug-info';
import { findCourseTest } from '../../pintos/tree/course-tests';
import { openKernelBuild, type KernelBuild } from '../../pintos/tree/kernel-build';
import { errors, notices } from '../errors';
import type { LaunchAttributes } from './attributes';
import { wordsOf, type Places } from './locate';

const TEMPORARY_DISK_MB = 2;
const SWAP_MB = 4;
const FORMAT = '-f';
/** Line continuations and the spaces of a web page, none of which Pintos would split at. */
const PASTED_SPACE = /\s*\\?\r?\n\s*|[^\S ]/g;

type Puts = BootPlan['puts'];

export interface PlannedBoot {
  plan: BootPlan;
  /** Also those that are already on a kept disk when the machine starts. */
  puts: Puts;
  /** The name on the disk of the program that is run. */
  runs?: string;
}

/** What to boot, once everything is built. */
export async function planBoot(
  attributes: LaunchAttributes,
  places: Places,
  warn: (text: string) => void,
): Promise<PlannedBoot> {
  const build = openKernelBuild(places.buildFolder);
  const ready = await planOfCommandOrTest(attributes, places, build, warn);
  const extraPuts = attributes.command ? places.puts.slice(ready?.puts.length) : places.puts;
  const puts = extraPuts.map(({ path, as }) => putFor(path, as, warn));
  const planned = ready
    ? extendPlan(ready, attributes, puts)
    : await planOwnBoot(attributes, places, build, puts, warn);
  const { plan } = planned;
  plan.memoryMb = attributes.memory ?? plan.memoryMb;
  plan.seed = attributes.seed ?? plan.seed;
  plan.clockHz = attributes.clockHz ?? plan.clockHz;
  return planned;
}

async function planOfCommandOrTest(
  { command }: LaunchAttributes,
  { commandFolder, test }: Places,
  build: KernelBuild,
  warn: (text: string) => void,
): Promise<BootPlan | undefined> {
  if (test) return planCourseTest(await findCourseTest(build.folder, test), build.folder)[0].plan;
  if (!command) return undefined;
  const { plan, warnings } = parsePastedLaunch(command, commandFolder);
  for (const warning of warnings) warn(`Warning: ${warning}`);
  return plan;
}

function extendPlan(plan: BootPlan, attributes: LaunchAttributes, puts: Puts): PlannedBoot {
  const words = wordsOf(attributes.kernelArgs).filter((word) => !plan.kernelArgs.includes(word));
  plan.kernelArgs.unshift(...words);
  plan.puts.push(...puts);
  return { plan, puts: plan.puts };
}

async function planOwnBoot(
  attributes: LaunchAttributes,
  { program, cwd }: Places,
  build: KernelBuild,
  otherPuts: Puts,
  warn: (text: string) => void,
): Promise<PlannedBoot> {
  const kernelArgs = wordsOf(attributes.kernelArgs ?? ['-q']);
  const main = program ? programPut(program, otherPuts, warn) : undefined;
  const puts = main ? [main, ...otherPuts.filter(({ as }) => as !== main.as)] : otherPuts;
  if (main && !kernelArgs.includes('run')) {
    const line = [main.as, ...[attributes.args ?? []].flat()].join(' ');
    kernelArgs.push('run', line.replace(PASTED_SPACE, ' ').trim());
  }
  const plan = planFor(build, { kernelArgs, puts });
  const disk = attributes.disk && resolve(cwd, attributes.disk);
  if (!loadDebugInfo(build.symbols).elf.symbols.has('filesys_init')) {
    if (disk || puts.length > 0) throw errors.noFileSystem(build.folder);
    return { plan, puts };
  }

  if (disk) plan.disks.push({ source: { file: disk }, role: 'filesys' });
  else plan.filesys = { megabytes: TEMPORARY_DISK_MB };
  if (!disk && !kernelArgs.includes(FORMAT)) kernelArgs.unshift(FORMAT);
  if (existsSync(join(build.folder, 'vm')) && !(disk && hasSwap(disk, build))) {
    plan.swap = { megabytes: SWAP_MB };
  }
  if (disk && !kernelArgs.includes(FORMAT) && puts.length > 0) {
    // The kernel's own put panics if the file is there from the last run.
    const changes = puts.map(({ source, as }) => ({
      kind: 'put' as const,
      name: as,
      bytes: readContent(source),
      replace: true,
    }));
    await changeDisk(disk, changes, { kernel: build.folder });
    plan.puts = [];
  }
  return { plan, puts, runs: main?.as };
}

function programPut(path: string, others: Puts, warn: (text: string) => void): Puts[number] {
  if (!isFile(path)) throw errors.noProgram(path);
  checkProgram(path);
  const renamed = others.find(({ source }) => 'file' in source && source.file === path);
  if (renamed) return renamed;
  const put = putFor(path, undefined, warn);
  // Pintos splits a command line at its spaces, and has no quotes.
  const as = put.as.replaceAll(' ', '_');
  if (as !== put.as) warn(notices.spaceInName(put.as, as));
  return { ...put, as };
}

/** A huge, 64-bit or truncated file is refused in the reader's own words. */
function checkProgram(path: string): void {
  try {
    loadDebugInfo(path);
  } catch (error) {
    const isText = error instanceof DebugInfoError && error.problem === 'not-elf';
    throw isText ? errors.notAProgram(path) : error;
  }
}

function putFor(path: string, as: string | undefined, warn: (text: string) => void): Puts[number] {
  if (!isFile(path)) throw errors.noFileToPut(path);
  const hostName = nameForHostFile(basename(path));
  const name = as ?? shortenName(hostName);
  checkName(name);
  if (as === undefined && name !== hostName) warn(notices.renamed(hostName, name));
  return { source: { file: path }, as: name };
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

function hasSwap(path: string, build: KernelBuild): boolean {
  if (build.family === 'old') return false;
  const { partitions } = withDiskFile(path, (disk) => partitionTableOf(disk, path));
  return partitions.some(({ role }) => role === 'swap');
}
