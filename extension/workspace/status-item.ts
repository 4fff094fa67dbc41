import * as vscode from 'vscode';
import { evidentTree, onDidChangeTrees } from './trees';

export interface StatusItem {
  name: string;
  command: string;
  priority: number;
  /** Undefined hides the item. */
  text(root: string): string | undefined;
  changes: vscode.Event<unknown>[];
}

/** Shows a choice of the current tree in the status bar. A click runs the command that changes it. */
export function showInStatusBar(context: vscode.ExtensionContext, status: StatusItem): void {
  const { name, command, priority } = status;
  const item = vscode.window.createStatusBarItem(command, vscode.StatusBarAlignment.Left, priority);
  Object.assign(item, { name, command, tooltip: name });
  const update = (): void => {
    const root = evidentTree();
    item.text = (root && status.text(root)) ?? '';
    if (item.text) item.show();
    else item.hide();
  };
  const events = [onDidChangeTrees, vscode.window.onDidChangeActiveTextEditor, ...status.changes];
  context.subscriptions.push(item, ...events.map((event) => event(update)));
  // After the other features have started, for it shows what they remember.
  queueMicrotask(update);
}
