import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, rmdirSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { nearestName } from '../nearest-name';
import { UserError } from '../user-error';

export interface CourseTest {
  /** Such as `tests/userprog/args-none`. */
  name: string;
  group: string;
  /** The path of the Perl script that judges its output. */
  checker: string;
  /** For a test with no recipe of its own: the test whose recipe writes its output. */
  after?: string;
  /** The shell lines that make would run in the build folder. */
  recipe: string[];
}

const MAKE_TIMEOUT_MS = 120_000;
const MAKE_OUTPUT_LIMIT = 64 << 20;
const QUERY = `
$(info pintos-lab-tests: $(TESTS))
$(info pintos-lab-extras: $(EXTRA_GRADES))
pintos-lab-outputs: $(addsuffix .output,$(TESTS))
`;

/** Asks the tree's own Makefiles. Nothing is built. */
export async function listCourseTests(buildFolder: string): Promise<CourseTest[]> {
  const root = resolve(buildFolder, '..', '..');
  const transcript = await dryRun(buildFolder, root);
  const recipes = recipesIn(transcript);
  const describe = (name: string): CourseTest => ({
    name,
    group: posix.dirname(name),
    checker: join(root, `${name}.ck`),
    recipe: recipes.get(`${name}.output`) ?? [],
  });
  const tests = namesIn(transcript, 'tests').map(describe);
  const extras = namesIn(transcript, 'extras').map((name) => ({
    ...describe(name),
    after: tests.find((test) => test.recipe.some((line) => line.includes(`${name}.`)))?.name,
  }));
  return [...tests, ...extras];
}

/** `name` is a test's whole name or its last parts, with or without `.result` or the like. */
export async function findCourseTest(buildFolder: string, name: string): Promise<CourseTest> {
  const tests = await listCourseTests(buildFolder);
  const wanted = name.replaceAll('\\', '/').replace(/^build\/|\.(c|ck|output|result)$/g, '');
  const matches = tests.filter((test) => `/${test.name}`.endsWith(`/${wanted}`));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    const names = matches.map((test) => test.name).join(' or ');
    throw new UserError(`More than one test is called ${name}, so write ${names}.`);
  }
  const baseNames = tests.map((test) => posix.basename(test.name));
  const nearest = nearestName(posix.basename(wanted), baseNames);
  const advice = nearest
    ? `did you mean ${tests[baseNames.indexOf(nearest)].name}?`
    : 'choose the project whose Make.vars lists its folder.';
  throw new UserError(`${buildFolder} has no test called ${name}; ${advice}`);
}

async function dryRun(buildFolder: string, root: string): Promise<string> {
  if (!existsSync(join(root, 'Makefile.build'))) {
    throw new UserError(`${buildFolder} is not inside a Pintos tree, so it has no course tests.`);
  }
  // The Makefiles name each other relative to the build folder, so it must exist for a moment.
  const created = mkdirSync(buildFolder, { recursive: true });
  try {
    return await runMake(buildFolder);
  } finally {
    try {
      if (created) rmdirSync(buildFolder);
    } catch {
      // A build has begun to fill it.
    }
  }
}

function runMake(cwd: string): Promise<string> {
  // Every option here is in GNU make 3.81, which macOS ships.
  const args = ['--dry-run', '--always-make', '--keep-going', '--debug=basic'];
  args.push('--old-file=kernel.bin', '--old-file=loader.bin', '--old-file=os.dsk');
  args.push('--file=../../Makefile.build', '--file=-', 'pintos-lab-outputs');
  const env = { ...process.env, LC_ALL: 'C', MAKEFLAGS: '', PINTOS_DEBUG: '' };
  const options = { cwd, env, timeout: MAKE_TIMEOUT_MS, maxBuffer: MAKE_OUTPUT_LIMIT };
  return new Promise((succeed, fail) => {
    const make = execFile('make', args, options, (error, stdout, stderr) => {
      if (error?.code === 'ENOENT') {
        fail(new UserError('Course tests are listed by make, so install it and put it on PATH.'));
      } else if (error?.killed || !stdout.includes('Updating goal targets')) {
        const cause = stderr.trim().split('\n').at(-1) || 'it did not finish';
        fail(new UserError(`make cannot read this tree’s Makefiles, so mend them: ${cause}`));
      } else succeed(stdout.replace(/\r\n/g, '\n'));
    });
    make.stdin?.on('error', () => {}).end(QUERY);
  });
}

function namesIn(transcript: string, list: string): string[] {
  const line = new RegExp(`^pintos-lab-${list}:(.*)$`, 'm').exec(transcript);
  return [...new Set(line?.[1].match(/\S+/g))];
}

/** `--debug=basic` brackets the commands of each target with two lines that name it. */
function recipesIn(transcript: string): Map<string, string[]> {
  const recipes = new Map<string, string[]>();
  let recipe: string[] | undefined;
  for (const line of transcript.replace(/\\\n/g, '').split('\n')) {
    const target = /^\s*Must remake target [`'](.*)'\.$/.exec(line)?.[1];
    if (target) recipes.set(target, (recipe = []));
    else if (/^\s*(Successfully remade|Failed to remake) target/.test(line)) recipe = undefined;
    else if (line.trim()) recipe?.push(line.trim());
  }
  return recipes;
}
