import * as vscode from 'vscode';
import { messageOf, UserError } from '../../pintos/user-error';

export function registerCommand<A extends unknown[]>(
  context: vscode.ExtensionContext,
  id: string,
  run: (...args: A) => unknown,
): void {
  const guarded = async (...args: A): Promise<unknown> => {
    try {
      return await run(...args);
    } catch (error) {
      showError(error);
      return undefined;
    }
  };
  context.subscriptions.push(vscode.commands.registerCommand(id, guarded));
}

export function showError(error: unknown): void {
  if (error instanceof vscode.CancellationError) return;
  if (!(error instanceof UserError)) console.error(error);
  void vscode.window.showErrorMessage(plainText(messageOf(error)));
}

/** Notifications turn `[text](command:…)` into a link, which no file name or guest may make. */
export function plainText(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

/** A tree's Makefiles can run anything, so this comes before every build and every boot. */
export function requireTrust(): void {
  if (vscode.workspace.isTrusted) return;
  throw new UserError(
    'Pintos Lab builds and runs nothing in Restricted Mode. ' +
      'Run "Workspaces: Manage Workspace Trust" if you trust this folder.',
  );
}
