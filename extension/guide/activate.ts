import * as vscode from 'vscode';
import { registerCommand } from '../workspace/commands';

/** The manual is part of the package, and the guide links to the rest of it. */
export function activateGuide(context: vscode.ExtensionContext): void {
  const guide = vscode.Uri.joinPath(context.extensionUri, 'docs', 'system-call-lab.md');
  registerCommand(context, 'pintos.openGuide', () =>
    vscode.commands.executeCommand('markdown.showPreview', guide),
  );
}
