import * as vscode from 'vscode';
import { examineTree, formatExamination } from '../../pintos/build/doctor/examine-tree';
import { forgetFixes } from '../../pintos/build/fixes';
import { plainText, registerCommand, requireTrust } from '../workspace/commands';
import { currentBuildFolder, currentProject } from '../workspace/project';
import { currentTree } from '../workspace/trees';
import { buildReporter } from './build-reporter';
import { buildInEditor, withBuildProgress } from './run-build';
import { taskProvider } from './tasks';

export function activateBuild(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    buildReporter,
    vscode.tasks.registerTaskProvider('pintos', taskProvider),
  );
  registerCommand(context, 'pintos.build', buildCurrent);
  registerCommand(context, 'pintos.doctor', runDoctor);
  registerCommand(context, 'pintos.forgetBuildFlags', async () => {
    const root = await currentTree();
    if (!root) return;
    forgetFixes(root);
    void vscode.window.showInformationMessage('This tree now builds with its own flags only.');
  });
}

async function buildCurrent(): Promise<void> {
  const root = await currentTree();
  const result =
    root && (await buildInEditor({ kernel: currentBuildFolder(root), examples: true }));
  if (!result || result.outcome === 'failed') return;
  void vscode.window.showInformationMessage(plainText(result.message || 'The build succeeded.'));
}

async function runDoctor(): Promise<void> {
  requireTrust();
  const root = await currentTree();
  if (!root) return;
  const examination = await withBuildProgress('Trying a build in a copy of the tree', (signal) =>
    examineTree(root, currentProject(root).name, signal),
  );
  if (!examination) return;
  buildReporter.output.append(formatExamination(examination));
  buildReporter.output.show(true);
  if (examination.findings.length > 0) {
    await buildReporter.explain(root, examination.findings, buildCurrent);
  }
}
