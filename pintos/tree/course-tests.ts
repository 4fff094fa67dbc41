import { existsSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { nearestName } from '../nearest-name';
import { UserError } from '../user-error';
import { dryRun } from './dry-run';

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

const MAKE_ARGS = [
  ...['kernel.bin', 'loader.bin', 'os.dsk'].map((file) => `--old-file=${file}`),
  '--file=../../Makefile.build',
  '--file=-',
  'pintos-lab-outputs',
];
const QUERY = `
$(info pintos-lab-tests: $(TESTS))
$(info pintos-lab-extras: $(EXTRA_GRADES))
pintos-lab-outputs: $(addsuffix .output,$(TESTS))
`;

/** Asks the tree's own Makefiles. Nothing is built. */
export async function listCourseTests(buildFolder: string): Promise<CourseTest[]> {
  const root = resolve(buildFolder, '..', '..');
  if (!existsSync(join(root, 'Makefile.build'))) {
    throw new UserError(`${buildFolder} is not inside a Pintos tree, so it has no course tests.`);
  }
  const transcript = await dryRun(buildFolder, MAKE_ARGS, QUERY);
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

function namesIn(transcript: string, list: string): string[] {
  const line = new RegExp(`^pintos-lab-${list}:(.*)$`, 'm').exec(transcript);
  return [...new Set(line?.[1].match(/\S+/g))];
}

/** `--debug=basic` brackets the commands of each target with two lines that name it. */
function recipesIn(transcript: string): Map<string, string[]> {
  const recipes = new Map<string, string[]>();
  let recipe: string[] | undefined;
  for (const line of transcript.split('\n')) {
    const target = /^\s*Must remake target [`'](.*)'\.$/.exec(line)?.[1];
    if (target) recipes.set(target, (recipe = []));
    else if (/^\s*(Successfully remade|Failed to remake) target/.test(line)) recipe = undefined;
    else if (line.trim()) recipe?.push(line.trim());
  }
  return recipes;
}
