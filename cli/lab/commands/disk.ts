import { type Command, InvalidArgumentError } from 'commander';
import { basename } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { DiskError, type DiskProblem } from '../../../pintos/disk/disk-error';
import { changeDisk, checkDisk, readFromDisk } from '../../../pintos/disk/disk-file';
import { DEFAULT_DISK_MEGABYTES } from '../../../pintos/disk/disk-size';
import type { KernelChoice } from '../../../pintos/disk/file-system';
import { destinationFor, readFileToPut, saveFetchedFile } from '../../../pintos/disk/host-files';
import { nameForHostFile } from '../../../pintos/disk/names';
import { createDisk } from '../../../pintos/disk/new-disk';
import { counted } from '../../../pintos/disk/sizes';
import { type ListedFile, summarizeDisk } from '../../../pintos/disk/summary';
import { describeUsage } from '../../../pintos/disk/usage';
import { UserError } from '../../../pintos/user-error';

interface Options extends KernelChoice {
  json?: boolean;
  yes?: boolean;
  replace?: boolean;
  stock?: boolean;
}

/** The command or option behind the fix that a refusal names. */
const HOW: Partial<Record<DiskProblem, string>> = {
  unformatted: 'pintos-lab disk format',
  'other-layout': 'pintos-lab disk format',
  fragmented: 'pintos-lab disk compact',
  'root-full': 'pintos-lab disk rm',
  'no-space': 'pintos-lab disk rm or new',
  'not-a-disk': 'pintos-lab disk new',
  truncated: 'pintos-lab disk new',
  damaged: 'pintos-lab disk check',
  'needs-kernel': 'the option --kernel',
};

export function addDiskCommand(program: Command): void {
  const disk = program.command('disk').description('work on a disk image without booting it');
  const add = (name: string, description: string): Command =>
    disk
      .command(name)
      .description(description)
      .argument('<disk>', 'a disk image, such as filesys.dsk')
      .option('--kernel <build>', 'build folder of the kernel that uses it (default: the nearest)');

  add('ls', 'list the files').option('--json', 'print [{ name, size }]').action(hinted(list));
  add('get', 'copy a file from the disk')
    .argument('<name>', 'its name on the disk')
    .argument('[hostfile]', 'a file or folder to copy it to', '.')
    .action(hinted(get));
  add('put', 'copy a file to the disk')
    .argument('<hostfile>', 'the file to copy')
    .argument('[name]', 'its name on the disk (default: its own)')
    .option('--replace', 'replace a file of that name')
    .action(hinted(put));
  add('rm', 'delete files')
    .argument('<name...>')
    .option('-y, --yes', 'do not ask')
    .action(hinted(remove));
  add('rename', 'rename a file').argument('<name>').argument('<new-name>').action(hinted(rename));
  add('format', 'erase the file system and make an empty one')
    .option('--stock', 'use the handed-out layout even if your kernel has its own')
    .option('-y, --yes', 'do not ask')
    .action(hinted(format));
  add('compact', 'join the free space and take back leaked sectors').action(hinted(compact));
  add('check', 'look for bad magic, overlaps, leaked sectors and entries out of range')
    .option('--json', 'print [{ kind, message, sector, file }]')
    .action(hinted(check));
  add('new', 'make a formatted disk')
    .option('--size <megabytes>', 'size of the file system', megabytes, DEFAULT_DISK_MEGABYTES)
    .option('--unpartitioned', 'for an old kernel (default: as the nearest kernel needs)')
    .action(hinted(createDisk));
}

async function list(path: string, options: Options): Promise<void> {
  const { files, refusal, usage } = await summarizeDisk(path, options);
  if (refusal) throw new DiskError(refusal.problem, refusal.message);
  if (options.json) {
    console.log(JSON.stringify(files.map(({ name, size }) => ({ name, size }))));
  } else {
    for (const file of files) console.log(lineFor(file));
    console.log(describeUsage({ files, usage }));
  }
  for (const { damage } of files) if (damage) console.error(`pintos-lab: ${damage}`);
}

function lineFor({ name, size, stale, hostBuild }: ListedFile): string {
  const note = stale ? `  (stale: differs from ${hostBuild})` : '';
  return `${String(size ?? '?').padStart(10)}  ${name}${note}`;
}

async function get(path: string, name: string, target: string, options: Options): Promise<void> {
  saveFetchedFile(destinationFor(name, target), await readFromDisk(path, name, options), path);
}

async function put(
  path: string,
  source: string,
  givenName: string | undefined,
  options: Options,
): Promise<void> {
  const name = givenName ?? nameForHostFile(basename(source));
  const { replace } = options;
  try {
    await changeDisk(path, [{ kind: 'put', name, bytes: readFileToPut(source), replace }], options);
  } catch (error) {
    const taken = error instanceof DiskError && error.problem === 'name-taken';
    throw taken ? withHint(error, 'the option --replace') : error;
  }
}

async function remove(path: string, names: string[], options: Options): Promise<void> {
  await confirm(`Delete ${names.join(', ')} from ${path}?`, options);
  const changes = [...new Set(names)].map((name) => ({ kind: 'remove' as const, name }));
  await changeDisk(path, changes, options);
}

function rename(path: string, from: string, to: string, options: Options): Promise<void> {
  return changeDisk(path, [{ kind: 'rename', from, to }], options);
}

async function format(path: string, options: Options): Promise<void> {
  await confirm(`Format ${path} and lose every file on it?`, options);
  await changeDisk(path, [{ kind: 'format', stock: options.stock }], options);
}

function compact(path: string, options: Options): Promise<void> {
  return changeDisk(path, [{ kind: 'compact' }], options);
}

async function check(path: string, options: Options): Promise<void> {
  const findings = await checkDisk(path, options);
  if (options.json) console.log(JSON.stringify(findings));
  else {
    for (const { message } of findings) console.log(message);
    console.log(
      `${path}: ${findings.length ? counted(findings.length, 'problem') : 'no problems'}.`,
    );
  }
  if (findings.length > 0) process.exitCode = 1;
}

/** A script has nobody to ask. */
async function confirm(question: string, { yes }: Options): Promise<void> {
  if (yes || !process.stdin.isTTY) return;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([
    terminal.question(`${question} [y/N] `).catch(() => ''),
    ended,
  ]);
  terminal.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new UserError('Nothing was changed.');
}

function megabytes(text: string): number {
  if (!/^\d*\.?\d+$/.test(text)) throw new InvalidArgumentError('Give a number such as 2 or 0.5.');
  return Number(text);
}

function hinted<A extends unknown[]>(
  action: (...args: A) => Promise<void>,
): (...args: A) => Promise<void> {
  return (...args) =>
    action(...args).catch((error: unknown) => {
      const how = error instanceof DiskError && HOW[error.problem];
      throw how ? withHint(error, how) : error;
    });
}

function withHint(error: DiskError, how: string): UserError {
  return new UserError(error.message.replace(/\.$/, ` (see ${how}).`));
}
