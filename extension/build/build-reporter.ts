import * as vscode from 'vscode';
import type { BuildResult, Finding } from '../../pintos/build/build-result';
import { plainText, showError } from '../workspace/commands';
import { offerFor } from './offers';
import { Problems } from './problems';

const SHOW_OUTPUT = 'Show Output';

/** Shows a build to the user, whether the adapter, a task or a command runs it. */
class BuildReporter implements vscode.Disposable {
  private readonly problems = new Problems();
  private channel: vscode.OutputChannel | undefined;

  /** Made on first use, so that it is not listed outside a Pintos tree. */
  get output(): vscode.OutputChannel {
    return (this.channel ??= vscode.window.createOutputChannel('Pintos Build'));
  }

  /** `retry` repeats what the user asked for, once they have accepted an offer. */
  finished(result: BuildResult, retry: () => unknown): void {
    this.problems.update(result);
    if (result.message) this.output.appendLine(`\n${result.message}`);
    if (result.outcome !== 'failed') return;
    if (result.findings.length > 0) {
      this.explain(result.root, result.findings, retry).catch(showError);
      return;
    }
    if (result.problems.some(({ severity }) => severity === 'error')) {
      void vscode.commands.executeCommand('workbench.panel.markers.view.focus');
      // With a button it would stay up for good, over the console of the next run.
      void vscode.window.showErrorMessage(plainText(result.message));
    } else this.ask(result.message, []).catch(showError);
  }

  async explain(root: string, findings: Finding[], retry: () => unknown): Promise<void> {
    const offer = offerFor(root, findings);
    const sentences = findings.map(({ cause, remedy, fix, project }) =>
      offer && (fix ?? project) ? cause : `${cause} ${remedy}`,
    );
    if (offer) sentences.push('Pintos Lab can get past this without editing your files.');
    const answer = await this.ask(sentences.join(' '), offer ? [offer.title] : []);
    if (!offer || answer !== offer.title) return;
    offer.accept();
    await retry();
  }

  private async ask(message: string, actions: string[]): Promise<string | undefined> {
    const answer = await vscode.window.showErrorMessage(
      plainText(message),
      ...actions,
      SHOW_OUTPUT,
    );
    if (answer === SHOW_OUTPUT) this.output.show();
    return answer;
  }

  dispose(): void {
    this.problems.dispose();
    this.channel?.dispose();
  }
}

export const buildReporter = new BuildReporter();
