// The editor opens its Run and Debug view only at a breakpoint, and not at a panic.
import * as vscode from 'vscode';

let prepared = false;

function mayOpen(): boolean {
  return vscode.workspace.getConfiguration('debug').get('openDebug') !== 'neverOpen';
}

/** A view that first opens at a stop shows its stack and locals collapsed. */
export async function prepareDebugView(): Promise<void> {
  if (prepared || !mayOpen()) return;
  prepared = true;
  await vscode.commands.executeCommand('workbench.view.debug');
}

export function showCallStack(): void {
  if (!mayOpen()) return;
  void vscode.commands.executeCommand('workbench.debug.action.focusCallStackView', {
    preserveFocus: true,
  });
}
