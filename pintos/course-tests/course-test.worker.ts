import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Boot } from '../boot/boot';
import { checkerTrailer, runBatch } from '../boot/batch-run';
import { planCourseTest } from '../boot/course-test-plan';
import { messageOf, UserError } from '../user-error';
import { serveJobs } from '../worker-pool';
import type { TestJob, TestJobResult } from './run-tests';
import { judge } from './verdict';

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
  try {
    for (const { plan, outputFile } of planCourseTest(test, buildFolder)) {
      const outcome = await runBatch(plan, { attach });
      if (!outputFile) continue;
      mkdirSync(dirname(outputFile), { recursive: true });
      writeFileSync(outputFile, outcome.output + checkerTrailer(outcome, plan), 'latin1');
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
