import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Boot } from '../boot/boot';
import { checkerTrailer, runBatch } from '../boot/batch-run';
import { planCourseTest } from '../boot/course-test-plan';
import { messageOf, UserError } from '../user-error';
import { serveJobs } from '../worker-pool';
import type { TestJob, TestJobResult } from './run-tests';
import { judge } from './verdict';

const SHELL_TIMEOUT_MS = 120_000;

serveJobs<TestJob, TestJobResult>(async ({ buildFolder, test, judged, coverage }) => {
  const start = performance.now();
  const executed = new Map<number, number>();
  const attach = ({ machine }: Boot): void => {
    if (coverage)
      machine.onNewCode((address, length) =>
        executed.set(address, Math.max(length, executed.get(address) ?? 0)),
      );
  };
  let refusal: string | undefined;
  // No checker may judge what an earlier run left.
  for (const { name } of judged) rmSync(join(buildFolder, `${name}.output`), { force: true });
  try {
    for (const { plan, outputFile, afterwards } of planCourseTest(test, buildFolder)) {
      const outcome = await runBatch(plan, { attach });
      if (outputFile) {
        mkdirSync(dirname(outputFile), { recursive: true });
        writeFileSync(outputFile, outcome.output + checkerTrailer(outcome, plan), 'latin1');
      }
      for (const line of afterwards) {
        spawnSync('sh', ['-c', line], {
          cwd: buildFolder,
          stdio: 'ignore',
          timeout: SHELL_TIMEOUT_MS,
        });
      }
    }
  } catch (error) {
    // A program that is not built fails its own test, and not the whole run.
    if (!(error instanceof UserError)) throw error;
    refusal = messageOf(error);
  }
  const seconds = (performance.now() - start) / 1000;
  const results = judged.map((each) => ({
    name: each.name,
    seconds: each.name === test.name ? seconds : 0,
    ...(refusal === undefined ? judge(each, buildFolder) : { passed: false, message: refusal }),
  }));
  return { results, executed };
});
