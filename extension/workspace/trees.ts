import { sep } from 'node:path';
import * as vscode from 'vscode';
import { findTree, findTreesBelow } from '../../pintos/tree/tree';
import { UserError } from '../../pintos/user-error';

const changes = new vscode.EventEmitter<void>();
export const onDidChangeTrees: vscode.Event<void> = changes.event;

let trees: string[] | undefined;
let lastUsed: string | undefined;

/** The roots of the trees at, below or around the workspace's folders. */
export function workspaceTrees(): string[] {
  return (trees ??= searchTrees());
}

function searchTrees(): string[] {
  const folders = (vscode.workspace.workspaceFolders ?? []).filter(
    ({ uri }) => uri.scheme === 'file',
  );
  const found = folders.flatMap(({ uri }) => {
    const below = findTreesBelow(uri.fsPath);
    return below.length > 0 ? below : (findTree(uri.fsPath) ?? []);
  });
  return [...new Set(found)];
}

export function refreshTrees(): void {
  const before = workspaceTrees().join('\0');
  trees = searchTrees();
  if (trees.join('\0') !== before) changes.fire();
}

export function treeOfFile(path: string): string | undefined {
  return workspaceTrees().find((root) => (path + sep).startsWith(root + sep));
}

export function activeFile(): string | undefined {
  const uri = vscode.window.activeTextEditor?.document.uri;
  return uri?.scheme === 'file' ? uri.fsPath : undefined;
}

/** The tree that the user is working in, if that is clear without asking. */
export function evidentTree(): string | undefined {
  const all = workspaceTrees();
  lastUsed = treeOfFile(activeFile() ?? '') ?? all.find((root) => root === lastUsed);
  return all.length === 1 ? all[0] : lastUsed;
}

/** Asks if there are several. Undefined means that the user dismissed the question. */
export async function currentTree(): Promise<string | undefined> {
  if (workspaceTrees().length === 0) refreshTrees();
  if (workspaceTrees().length === 0) {
    throw new UserError(
      'This workspace has no Pintos tree. Open the folder that holds yours, ' +
        'or run "Pintos: Open Sample".',
    );
  }
  return evidentTree() ?? (lastUsed = await askForTree());
}

async function askForTree(): Promise<string | undefined> {
  const items = workspaceTrees().map((root) => ({
    label: vscode.workspace.asRelativePath(root),
    root,
  }));
  return (await vscode.window.showQuickPick(items, { title: 'Which Pintos tree?' }))?.root;
}
