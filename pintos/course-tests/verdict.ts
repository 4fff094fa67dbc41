import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CourseTest } from '../tree/course-tests';
import { UserError } from '../user-error';

const CHECKER_TIMEOUT_MS = 120_000;

export interface Verdict {
  passed: boolean;
  /** The checker's own words. */
  message: string;
  /** Where the checker compared the output with a text: the closest such text, and the output. */
  comparison?: { expected: string; actual: string };
}

/** Runs the tree's own checker on a test's output, as make would. */
export function judge({ name, checker }: CourseTest, buildFolder: string): Verdict {
  const result = join(buildFolder, `${name}.result`);
  rmSync(result, { force: true });
  const run = spawnSync('perl', ['-I../..', checker, name, `${name}.result`], {
    cwd: buildFolder,
    encoding: 'utf8',
    timeout: CHECKER_TIMEOUT_MS,
  });
  if (run.error && 'code' in run.error && run.error.code === 'ENOENT') {
    throw new UserError(
      'The course’s checkers are Perl scripts, so install Perl and put it on PATH.',
    );
  }
  if (existsSync(result)) return parseResult(readFileSync(result, 'utf8'));
  return {
    passed: false,
    message: `The checker gave no verdict: ${run.error?.message ?? run.stderr}`,
  };
}

export function parseResult(text: string): Verdict {
  const [first, ...rest] = text.replace(/\r\n/g, '\n').split('\n');
  const message = rest.join('\n').trimEnd();
  return { passed: first === 'PASS', message, comparison: closestComparison(message) };
}

/** A checker lists each acceptable output, followed by either a diff or the actual output. */
function closestComparison(message: string): Verdict['comparison'] {
  const pattern =
    /^Acceptable output:\n((?: {2}.*\n)*)(?:Differences in .*|Actual output:)\n((?:[ +-] .*\n)*)/gm;
  const withoutMarks = (lines: string): string =>
    lines.replace(/^- .*\n/gm, '').replace(/^../gm, '');
  const changes = (match: string[]): number => match[2].match(/^[+-]/gm)?.length ?? 0;
  const [closest] = [...`${message}\n`.matchAll(pattern)].sort((a, b) => changes(a) - changes(b));
  return closest && { expected: withoutMarks(closest[1]), actual: withoutMarks(closest[2]) };
}
