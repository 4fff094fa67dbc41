import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { KernelCoverage } from '../../pintos/course-tests/coverage';
import { runCourseTests, type TestResult } from '../../pintos/course-tests/run-tests';
import { messageOf, UserError } from '../../pintos/user-error';
import { buildInEditor } from '../build/run-build';
import type { Suite, TestItems } from './test-items';

const SHOWN_OUTPUT = 64 * 1024;

/** Builds a project with its tests, runs them, and reports to the Testing view. */
export class TestRunner {
  private readonly details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly items: TestItems,
  ) {}

  async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request, 'Course tests');
    const cancel = new AbortController();
    for (const source of [token, run.token]) source.onCancellationRequested(() => cancel.abort());
    const withCoverage = request.profile?.kind === vscode.TestRunProfileKind.Coverage;
    for (const suite of this.items.chosenBy(request)) {
      const waiting = new Map(suite.items);
      waiting.forEach((item) => run.enqueued(item));
      try {
        await this.runSuite(run, suite, waiting, withCoverage, cancel.signal);
      } catch (error) {
        waiting.forEach((item) => run.errored(item, new vscode.TestMessage(messageOf(error))));
      }
    }
    run.end();
  }

  /** One kernel is debugged at a time, so this takes the first test that was asked for. */
  async debug(request: vscode.TestRunRequest): Promise<void> {
    const [suite] = this.items.chosenBy(request);
    const test = suite?.tests.find(({ name }) => suite.items.has(name));
    if (!test) return;
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(suite.root));
    await vscode.debug.startDebugging(folder, {
      type: 'pintos',
      request: 'launch',
      name: `Pintos: ${test.name}`,
      cwd: suite.root,
      kernel: suite.project.buildFolder,
      test: test.after ?? test.name,
    });
  }

  linesOf(file: vscode.FileCoverage): vscode.StatementCoverage[] {
    return this.details.get(file) ?? [];
  }

  private async runSuite(
    run: vscode.TestRun,
    { project, tests }: Suite,
    waiting: Map<string, vscode.TestItem>,
    withCoverage: boolean,
    signal: AbortSignal,
  ): Promise<void> {
    const { buildFolder } = project;
    const built = await buildInEditor({ kernel: buildFolder, tests: true, signal });
    if (!built) return;
    if (built.outcome === 'failed') throw new UserError(built.message);
    const coverage = withCoverage ? new KernelCoverage(buildFolder) : undefined;
    await runCourseTests(buildFolder, tests, new Set(waiting.keys()), {
      signal,
      coverage,
      onStart: (name) => {
        const item = waiting.get(name);
        if (item) run.started(item);
      },
      onResult: (result) => {
        const item = waiting.get(result.name);
        waiting.delete(result.name);
        if (item) report(run, item, result, join(buildFolder, `${result.name}.output`));
      },
    });
    for (const [file, lines] of coverage?.lines() ?? []) {
      const statements = [...lines].map(
        ([line, ran]) => new vscode.StatementCoverage(ran, new vscode.Position(line - 1, 0)),
      );
      const summary = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), statements);
      this.details.set(summary, statements);
      run.addCoverage(summary);
    }
  }
}

function report(
  run: vscode.TestRun,
  item: vscode.TestItem,
  result: TestResult,
  outputFile: string,
): void {
  const { passed, message, comparison, seconds } = result;
  const output = existsSync(outputFile)
    ? readFileSync(outputFile, 'utf8').slice(-SHOWN_OUTPUT)
    : '';
  const text = `${output}${passed ? 'pass' : 'FAIL'} ${result.name}\n\n`;
  run.appendOutput(text.replace(/\r?\n/g, '\r\n'), undefined, item);
  if (passed) return run.passed(item, seconds * 1000);
  const failure = comparison
    ? vscode.TestMessage.diff(
        'The output differs from what the checker expects.',
        comparison.expected,
        comparison.actual,
      )
    : new vscode.TestMessage(message);
  if (item.uri) failure.location = new vscode.Location(item.uri, new vscode.Position(0, 0));
  run.failed(item, failure, seconds * 1000);
}
