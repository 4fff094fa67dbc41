import { resolve } from 'node:path';
import type { Command } from 'commander';
import { build } from '../../../pintos/build/build';
import {
  type Examination,
  examineTree,
  formatExamination,
} from '../../../pintos/build/doctor/examine-tree';
import { acceptFixes, describeFixes, forgetFixes } from '../../../pintos/build/fixes';
import { findTree, projectFor } from '../../../pintos/tree/tree';
import { UserError } from '../../../pintos/user-error';

interface Options {
  fix?: boolean;
  forget?: boolean;
  json?: boolean;
}

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('say what is missing for a build, and how to get it')
    .argument('[folder]', 'a Pintos tree, or a project in it such as vm', '.')
    .option('--fix', 'build with the flags that are needed, now and from now on')
    .option('--forget', 'stop using the flags of an earlier --fix')
    .option('--json', 'print the result as JSON')
    .action(doctor);
}

async function doctor(folder: string, options: Options): Promise<void> {
  const root = findTree(folder);
  if (!root) {
    throw new UserError(`There is no Pintos tree at ${resolve(folder)}. Name the folder of yours.`);
  }
  if (options.forget) forgetFixes(root);
  // Builds run in a process group of their own, which Ctrl+C does not reach.
  const interruption = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.once(name, () => interruption.abort(new UserError('Interrupted.')));
  }
  const { signal } = interruption;
  let examination = await examineTree(root, projectFor(root, resolve(folder)).name, signal);
  if (options.fix) examination = await buildWithFixes(examination, signal);
  process.stdout.write(options.json ? `${JSON.stringify(examination)}\n` : report(examination));
  if (examination.findings.length > 0 || examination.failure) process.exitCode = 1;
}

async function buildWithFixes(before: Examination, signal: AbortSignal): Promise<Examination> {
  const { root, project, findings } = before;
  acceptFixes(
    root,
    findings.flatMap(({ fix }) => fix ?? []),
  );
  const kernel = resolve(root, project, 'build');
  await build({ kernel, examples: true, signal });
  return examineTree(root, project, signal);
}

function report(examination: Examination): string {
  const fixes = examination.findings.flatMap(({ fix }) => fix ?? []);
  if (fixes.length === 0) return formatExamination(examination);
  const offer = `"pintos-lab doctor --fix" builds with ${describeFixes(fixes)} and edits none of your files.`;
  return `${formatExamination(examination)}\n${offer}\n`;
}
