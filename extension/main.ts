import type * as vscode from 'vscode';
import { activateTerminalPath } from './terminal-path/activate';

export function activate(context: vscode.ExtensionContext): void {
  activateTerminalPath(context);
}
