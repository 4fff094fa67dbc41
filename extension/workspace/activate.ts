import * as vscode from 'vscode';
import { projectsOf } from '../../pintos/tree/tree';
import { registerCommand } from './commands';
import { askForProject, currentProject, onDidChangeProject } from './project';
import { showInStatusBar } from './status-item';
import { keepChoicesIn } from './tree-memory';
import { activeFile, onDidChangeTrees, refreshTrees, treeOfFile, workspaceTrees } from './trees';

/** No other debugger has a claim on F5 in these. */
const PROSE = ['markdown', 'plaintext'];
const SETTLE_MS = 500;

export function activateWorkspace(context: vscode.ExtensionContext): void {
  keepChoicesIn(context.workspaceState);
  registerCommand(context, 'pintos.selectProject', askForProject);
  showInStatusBar(context, {
    name: 'Pintos: the kernel to build and boot',
    command: 'pintos.selectProject',
    priority: 21,
    text: (root) => (projectsOf(root).length ? `$(chip) ${currentProject(root).name}` : undefined),
    changes: [onDidChangeProject],
  });

  const watcher = vscode.workspace.createFileSystemWatcher(
    '**/{Make.config,Makefile.build,threads}',
  );
  const refreshSoon = (): void => void setTimeout(refreshTrees, SETTLE_MS);
  context.subscriptions.push(
    watcher,
    watcher.onDidCreate(refreshSoon),
    watcher.onDidDelete(refreshSoon),
    vscode.workspace.onDidChangeWorkspaceFolders(refreshTrees),
    onDidChangeTrees(publishContext),
    vscode.window.onDidChangeActiveTextEditor(publishContext),
  );
  publishContext();
}

function publishContext(): void {
  const hasTree = workspaceTrees().length > 0;
  const file = activeFile();
  const language = vscode.window.activeTextEditor?.document.languageId ?? '';
  const inTree = hasTree && (!file || treeOfFile(file) !== undefined || PROSE.includes(language));
  void vscode.commands.executeCommand('setContext', 'pintos.hasTree', hasTree);
  void vscode.commands.executeCommand('setContext', 'pintos.inTree', inTree);
}
