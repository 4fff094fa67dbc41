import * as vscode from 'vscode';
import type { RuleJob, RuleResult } from '../../pintos/lab-check/lab-check';
import { prepareReplay } from '../../pintos/lab-check/replay';
import { projectFor } from '../../pintos/tree/tree';
import { messageOf, UserError } from '../../pintos/user-error';
import { runInWorkers } from '../../pintos/worker-pool';
import { buildInEditor } from '../build/run-build';
import { showError } from '../workspace/commands';
import { currentProject } from '../workspace/project';
import { failureMessage } from './failure-message';
import type { RuleItems } from './rule-items';

interface Checked {
  root: string;
  buildFolder: string;
  item: vscode.TestItem;
  result: RuleResult;
}

function firstFailure(checked: Checked[]): Checked | undefined {
  return checked.find(({ result }) => result.status === 'fail');
}

/** Builds the kernel, checks rules in a worker, and reports to the Testing view. */
export class RuleRunner {
  constructor(
    private readonly controller: vscode.TestController,
    private readonly items: RuleItems,
    private readonly replayFolder: string,
  ) {}

  /** Gives the first rule that fails. */
  async run(
    request: vscode.TestRunRequest,
    token?: vscode.CancellationToken,
  ): Promise<vscode.TestItem | undefined> {
    return firstFailure(await this.check(request, token))?.item;
  }

  /** Checks again, since the kernel may have changed, and stops in the first rule that fails. */
  async debug(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<void> {
    const checked = await this.check(request, token);
    if (checked.length === 0) return;
    const { root, buildFolder, result } =
      firstFailure(checked) ?? checked.find(({ result }) => result.replay) ?? checked[0];
    if (!result.replay)
      return showError(new UserError(`There is nothing to debug. ${result.message}`));

    await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(vscode.Uri.file(root)), {
      type: 'pintos',
      request: 'launch',
      name: `Lab check: ${result.call}`,
      cwd: root,
      kernel: buildFolder,
      ...prepareReplay(result.replay, this.replayFolder),
    });
  }

  /** Gives nothing if the user cancels. */
  private async check(
    request: vscode.TestRunRequest,
    token?: vscode.CancellationToken,
  ): Promise<Checked[]> {
    const run = this.controller.createTestRun(request, 'System call lab');
    const cancel = new AbortController();
    for (const source of [token, run.token]) source?.onCancellationRequested(() => cancel.abort());

    const checked: Checked[] = [];
    for (const [root, rules] of this.items.rulesOf(request)) {
      const waiting = new Set(rules);
      for (const rule of rules) run.enqueued(rule);
      try {
        const buildFolder = await buildKernel(root, cancel.signal);
        if (buildFolder === undefined) break;
        const jobs = rules.map(({ id }) => ({ buildFolder, id }));
        // One worker: most rules rest on others, and each worker would have to check those again.
        await runInWorkers<RuleJob, RuleResult>('lab-check', jobs, {
          workers: 1,
          signal: cancel.signal,
          onStart: (_job, index) => run.started(rules[index]),
          onResult: (result, _job, index) => {
            waiting.delete(rules[index]);
            report(run, rules[index], result, root);
            checked.push({ root, buildFolder, item: rules[index], result });
          },
        });
      } catch (error) {
        for (const rule of waiting) run.errored(rule, new vscode.TestMessage(messageOf(error)));
      }
    }
    run.end();
    return cancel.signal.aborted ? [] : checked;
  }
}

/** Gives the build folder, or undefined if the user cancels. */
async function buildKernel(root: string, signal: AbortSignal): Promise<string | undefined> {
  const project = currentProject(root);
  const kernel = (project.name === 'threads' ? projectFor(root) : project).buildFolder;
  const result = await buildInEditor({ kernel, signal });
  if (result?.outcome === 'failed') throw new UserError(result.message);
  return result && kernel;
}

function report(
  run: vscode.TestRun,
  item: vscode.TestItem,
  result: RuleResult,
  root: string,
): void {
  const { status, call, rule, message } = result;
  run.appendOutput(`${status} ${call}: ${rule}\r\n    ${message}\r\n`, undefined, item);
  // The editor has no place of its own for the reason of a skip.
  item.description = status === 'skipped' ? message : undefined;
  if (item.parent) noteSkippedRules(item.parent);
  if (status === 'pass') run.passed(item);
  else if (status === 'fail') run.failed(item, failureMessage(result, root, item.id));
  else run.skipped(item);
}

/** The editor gives a call a green tick as soon as one rule passes and none fails. */
function noteSkippedRules(call: vscode.TestItem): void {
  const skipped = [...call.children].filter(([, rule]) => rule.description).length;
  call.description = skipped > 0 ? `${skipped} of ${call.children.size} skipped` : undefined;
}
