import * as vscode from 'vscode';
import { registerCommand } from '../workspace/commands';
import { currentTree, onDidChangeTrees } from '../workspace/trees';
import { whileTreesExist } from '../workspace/while-trees-exist';
import { DEBUG_RULE } from './failure-message';
import { RuleItems } from './rule-items';
import { RuleRunner } from './rule-runner';

export function activateLabCheck(context: vscode.ExtensionContext): void {
  const storage = context.storageUri ?? context.globalStorageUri;
  let tests: LabCheckTests | undefined;
  // A test controller, even an empty one, brings up the Testing view.
  whileTreesExist(context, () => {
    tests = new LabCheckTests(vscode.Uri.joinPath(storage, 'lab-check').fsPath);
    return [tests, { dispose: () => (tests = undefined) }];
  });
  registerCommand(context, 'pintos.checkSyscalls', async () => {
    const root = await currentTree();
    if (root !== undefined) await tests?.checkTree(root);
  });
  registerCommand(context, DEBUG_RULE, (root: string, id: string) => tests?.debugRule(root, id));
}

class LabCheckTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController(
    'pintos.labCheck',
    'Pintos Lab Check',
  );
  private readonly items = new RuleItems(this.controller);
  private readonly following = onDidChangeTrees(() => this.items.refresh());
  private readonly runner: RuleRunner;
  private readonly runProfile: vscode.TestRunProfile;
  private readonly debugProfile: vscode.TestRunProfile;

  constructor(replayFolder: string) {
    const { controller } = this;
    const { Run, Debug } = vscode.TestRunProfileKind;
    const runner = (this.runner = new RuleRunner(controller, this.items, replayFolder));
    this.runProfile = controller.createRunProfile(
      'Check',
      Run,
      async (request, token) => void (await runner.run(request, token)),
      true,
    );
    this.debugProfile = controller.createRunProfile(
      'Debug',
      Debug,
      runner.debug.bind(runner),
      true,
    );
    this.items.refresh();
  }

  async checkTree(root: string): Promise<void> {
    const item = this.items.ofTree(root);
    await vscode.commands.executeCommand('vscode.revealTestInExplorer', item);
    const failed = await this.runner.run(
      new vscode.TestRunRequest([item], undefined, this.runProfile),
    );
    if (failed) await vscode.commands.executeCommand('vscode.revealTestInExplorer', failed);
  }

  debugRule(root: string, id: string): Promise<void> {
    const rule = this.items.ofRule(root, id);
    return this.runner.debug(new vscode.TestRunRequest(rule, undefined, this.debugProfile));
  }

  dispose(): void {
    this.following.dispose();
    this.controller.dispose();
  }
}
