import * as vscode from 'vscode';
import { registerCommand } from '../workspace/commands';
import { currentTree, onDidChangeTrees } from '../workspace/trees';
import { DEBUG_RULE } from './failure-message';
import { RuleItems } from './rule-items';
import { RuleRunner } from './rule-runner';

export function activateLabCheck(context: vscode.ExtensionContext): void {
  const controller = vscode.tests.createTestController('pintos.labCheck', 'Pintos Lab Check');
  const items = new RuleItems(controller);
  const storage = context.storageUri ?? context.globalStorageUri;
  const runner = new RuleRunner(
    controller,
    items,
    vscode.Uri.joinPath(storage, 'lab-check').fsPath,
  );

  const { Run, Debug } = vscode.TestRunProfileKind;
  const runProfile = controller.createRunProfile(
    'Check',
    Run,
    async (request, token) => void (await runner.run(request, token)),
    true,
  );
  const debugProfile = controller.createRunProfile(
    'Debug',
    Debug,
    (request, token) => runner.debug(request, token),
    true,
  );
  items.refresh();
  context.subscriptions.push(
    controller,
    onDidChangeTrees(() => items.refresh()),
  );

  registerCommand(context, 'pintos.checkSyscalls', async () => {
    const root = await currentTree();
    if (root === undefined) return;
    const item = items.ofTree(root);
    await vscode.commands.executeCommand('vscode.revealTestInExplorer', item);
    const failed = await runner.run(new vscode.TestRunRequest([item], undefined, runProfile));
    if (failed) await vscode.commands.executeCommand('vscode.revealTestInExplorer', failed);
  });
  registerCommand(context, DEBUG_RULE, (root: string, id: string) =>
    runner.debug(new vscode.TestRunRequest(items.ofRule(root, id), undefined, debugProfile)),
  );
}
