import type { CourseTest } from '../tree/course-tests';
import { runInWorkers } from '../worker-pool';
import type { KernelCoverage } from './coverage';
import type { Verdict } from './verdict';

export interface TestResult extends Verdict {
  name: string;
  seconds: number;
}

/** One recipe, and the tests that judge what it leaves. */
export interface TestJob {
  buildFolder: string;
  test: CourseTest;
  judged: CourseTest[];
  coverage: boolean;
}

export interface TestJobResult {
  results: TestResult[];
  /** The lengths of the runs of instructions that were executed, by address. */
  executed: Map<number, number>;
}

export interface TestRunOptions {
  signal?: AbortSignal;
  workers?: number;
  coverage?: KernelCoverage;
  onStart?(name: string): void;
  onResult(result: TestResult): void;
}

/** Runs some of a built project's tests on all cores, and leaves the files that make would. */
export async function runCourseTests(
  buildFolder: string,
  all: CourseTest[],
  wanted: ReadonlySet<string>,
  { signal, workers, coverage, onStart, onResult }: TestRunOptions,
): Promise<void> {
  const jobs = all
    .filter((test) => !test.after)
    .map((test) => {
      const followers = all.filter(({ name, after }) => after === test.name && wanted.has(name));
      return { buildFolder, test, judged: [test, ...followers], coverage: coverage !== undefined };
    })
    .filter(({ judged }) => judged.some(({ name }) => wanted.has(name)));
  await runInWorkers<TestJob, TestJobResult>('course-test', jobs, {
    signal,
    workers,
    onStart: ({ judged }) => {
      for (const { name } of judged) if (wanted.has(name)) onStart?.(name);
    },
    onResult: ({ results, executed }) => {
      coverage?.add(executed);
      for (const result of results) if (wanted.has(result.name)) onResult(result);
    },
  });
}
