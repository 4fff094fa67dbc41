import * as vscode from 'vscode';
import { readAttributes } from '../../debug-adapter/launch/attributes';
import { prepareLaunch } from '../../debug-adapter/launch/prepare';
import { count } from '../../pintos/diagnoses/wording';
import { explore } from '../../pintos/explore/explore';
import type { OutcomeGroup } from '../../pintos/explore/outcome-groups';
import { UserError } from '../../pintos/user-error';
import { buildReporter } from '../build/build-reporter';
import type { Configuration } from '../debug/configuration';
import { plainText, registerCommand, requireTrust } from '../workspace/commands';
import { currentTree } from '../workspace/trees';
import { askForConfiguration, askForSeedCount } from './ask';
import { DEBUG_SEED, type OutcomeNode, OutcomeTree } from './outcome-tree';

const VIEW = 'pintos.outcomes';
const EXPLORE = 'pintos.explore';
const REDRAW_MS = 500;

export function activateExplore(context: vscode.ExtensionContext): void {
  const explorer = new SeedExplorer();
  context.subscriptions.push(explorer);
  registerCommand(context, EXPLORE, () => explorer.start());
  registerCommand(context, DEBUG_SEED, (node: OutcomeNode) => explorer.debug(node.seeds[0]));
}

/** Runs what F5 runs with many seeds, and starts the debugger on any one of them. */
class SeedExplorer {
  private readonly tree = new OutcomeTree();
  private readonly view = vscode.window.createTreeView(VIEW, { treeDataProvider: this.tree });
  private explored: { folder?: vscode.WorkspaceFolder; configuration: Configuration } | undefined;
  private running: AbortController | undefined;

  async start(): Promise<void> {
    requireTrust();
    if (this.running) throw new UserError('Seeds are being explored already. Cancel that first.');
    const root = await currentTree();
    if (!root) return;
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(root));
    const configuration = await askForConfiguration(folder);
    const seeds = configuration && (await askForSeedCount(configuration.name));
    if (!configuration || !seeds) return;
    await vscode.workspace.saveAll();
    this.explored = { folder, configuration };
    this.view.description = configuration.name;
    this.tree.show([]);
    const running = (this.running = new AbortController());
    const location = vscode.ProgressLocation.Notification;
    try {
      const groups = await vscode.window.withProgress(
        { location, title: 'Exploring seeds', cancellable: true },
        (progress, token) => {
          token.onCancellationRequested(() => running.abort());
          return this.search(configuration, seeds, progress, running.signal);
        },
      );
      this.tree.show(groups);
      if (groups.length > 0) void this.announce(groups);
    } catch (error) {
      if (!running.signal.aborted) throw error;
    } finally {
      this.running = undefined;
    }
  }

  async debug(seed: number): Promise<void> {
    if (!this.explored) return;
    const { folder, configuration } = this.explored;
    const name = `${configuration.name}, seed ${seed}`;
    await vscode.debug.startDebugging(folder, { ...configuration, name, seed });
  }

  dispose(): void {
    this.running?.abort();
    this.view.dispose();
  }

  private async search(
    configuration: Configuration,
    seeds: number,
    progress: vscode.Progress<{ message: string; increment?: number }>,
    signal: AbortSignal,
  ): Promise<OutcomeGroup[]> {
    const { plan, attributes } = await prepareLaunch(readAttributes(configuration), {
      signal,
      warn: (text) => buildReporter.output.appendLine(text),
      build(event) {
        if (event.phase === 'started') progress.report({ message: 'building' });
        else if (event.phase === 'output') buildReporter.output.append(event.text);
        else buildReporter.finished(event.result, () => vscode.commands.executeCommand(EXPLORE));
      },
    });
    await vscode.commands.executeCommand('setContext', 'pintos.hasExplored', true);
    await vscode.commands.executeCommand(`${VIEW}.focus`);
    let nextRedraw = 0;
    return explore(plan, {
      seeds,
      signal,
      input: attributes.input,
      onProgress: (done, groups) => {
        progress.report({ message: `${done} of ${seeds}`, increment: 100 / seeds });
        if (Date.now() < nextRedraw) return;
        nextRedraw = Date.now() + REDRAW_MS;
        this.tree.show(groups.list());
      },
    });
  }

  private async announce(groups: OutcomeGroup[]): Promise<void> {
    const total = (some: OutcomeGroup[]): number =>
      some.reduce((sum, { seeds }) => sum + seeds.length, 0);
    const failed = groups.filter((group) => group.failed);
    const runs = count(total(groups), 'run');
    if (failed.length === 0) {
      void vscode.window.showInformationMessage(
        `No fault in ${runs}, with ${count(groups.length, 'outcome')}.`,
      );
      return;
    }
    const [{ outcome, seeds }] = failed;
    const message = plainText(`${total(failed)} of ${runs} failed. Most often: ${outcome}.`);
    const explored = this.explored;
    const answer = await vscode.window.showWarningMessage(message, `Debug Seed ${seeds[0]}`);
    if (answer && explored === this.explored) await this.debug(seeds[0]);
  }
}
