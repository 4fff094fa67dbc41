import * as vscode from 'vscode';
import { onDidChangeTrees, workspaceTrees } from './trees';

/** Keeps what `start` registers only while the workspace has a Pintos tree. */
export function whileTreesExist(
  context: vscode.ExtensionContext,
  start: () => vscode.Disposable[],
): void {
  let registered: vscode.Disposable | undefined;
  const stop = (): void => {
    registered?.dispose();
    registered = undefined;
  };
  const update = (): void => {
    if (workspaceTrees().length === 0) stop();
    else registered ??= vscode.Disposable.from(...start());
  };
  context.subscriptions.push(onDidChangeTrees(update), { dispose: stop });
  update();
}
