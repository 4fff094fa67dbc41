import { type Command, InvalidArgumentError } from 'commander';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { build } from '../../../pintos/build/build';
import { chooseTests } from '../../../pintos/course-tests/choose-tests';
import { formatLcov, KernelCoverage } from '../../../pintos/course-tests/coverage';
import { formatJunit } from '../../../pintos/course-tests/junit';
import { runCourseTests, type TestResult } from '../../../pintos/course-tests/run-tests';
import { replaceFile } from '../../../pintos/disk/replace-file';
import { listCourseTests } from '../../../pintos/tree/course-tests';
import { openKernelBuild, refuseUnsupportedTree } from '../../../pintos/tree/kernel-build';
import { UserError } from '../../../pintos/user-error';

interface Options {
  junit?: string;
  coverage?: string;
  jobs?: number;
  json?: boolean;
  build: boolean;
}

export function addTestCommand(program: Command): void {
  program
    .command('test')
    .description("run a project's course tests on all cores, judged by the tree's checkers")
    .argument('<build>', 'a build folder, such as userprog/build')
    .argument('[names...]', 'tests or groups, such as args-none or tests/filesys (default: all)')
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--coverage <file>', "write the kernel's line coverage in lcov's format")
    .option('--jobs <count>', 'tests to run at once (default: one for each core)', parseCount)
    .option('--no-build', 'use the build as it is, without running make first')
    .option('--json', 'print the results as JSON')
    .action(test);
}

function parseCount(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError('Give a number from 1 to 999.');
  return Number(text);
}

/** Before the tests run, so that their results are not lost to a typo. */
function checkWritable(file: string | undefined): void {
  if (file === undefined) return;
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    accessSync(existing ? file : dirname(resolve(file)), constants.W_OK);
    if (!existing?.isDirectory()) return;
  } catch {
    // Refused below, like a folder.
  }
  throw new UserError(`${file} cannot be written; name a file in a folder that you can write to.`);
}

function save(file: string, text: string): void {
  replaceFile(file, Buffer.from(text));
}

/** `place` is a build folder, which need not exist yet, or the project above it. */
async function buildWithTests(place: string): Promise<void> {
  const kernel = basename(place) === 'build' ? place : join(place, 'build');
  if (!existsSync(join(dirname(kernel), 'Make.vars'))) return;
  refuseUnsupportedTree(resolve(kernel, '..', '..'));
  const { outcome, message } = await build({ kernel, tests: true });
  if (outcome === 'failed') throw new UserError(message);
}

async function test(place: string, names: string[], options: Options): Promise<void> {
  [options.junit, options.coverage].forEach(checkWritable);
  if (options.build) await buildWithTests(resolve(place));
  const { folder } = openKernelBuild(resolve(place));
  const all = await listCourseTests(folder);
  if (all.length === 0)
    throw new UserError(`${folder} has no tests; check TEST_SUBDIRS in its Make.vars.`);
  const coverage = options.coverage === undefined ? undefined : new KernelCoverage(folder);
  const finished = new Map<string, TestResult>();
  await runCourseTests(folder, all, chooseTests(all, names), {
    workers: options.jobs,
    coverage,
    onResult: (result) => {
      finished.set(result.name, result);
      if (!options.json) console.log(describe(result));
    },
  });
  const results = all.flatMap(({ name }) => finished.get(name) ?? []);
  const failures = results.filter(({ passed }) => !passed).length;
  if (options.junit) save(options.junit, formatJunit(basename(dirname(folder)), results));
  if (options.coverage && coverage) save(options.coverage, formatLcov(coverage.lines()));
  if (options.json)
    console.log(JSON.stringify(results, ['name', 'passed', 'message', 'seconds'], 2));
  else console.log(`\n${results.length - failures} of ${results.length} tests passed.`);
  if (failures > 0) process.exitCode = 1;
}

function describe({ name, passed, message }: TestResult): string {
  return passed ? `pass ${name}` : `FAIL ${name}\n${message.replace(/^/gm, '     ')}`;
}
