import * as vscode from 'vscode';
import { type Project, projectFor, projectsOf } from '../../pintos/tree/tree';
import { TreeMemory } from './tree-memory';
import { activeFile, currentTree } from './trees';

const choice = new TreeMemory<string>('project');
export const onDidChangeProject: vscode.Event<void> = choice.onDidChange;

export function chosenProject(root: string): Project | undefined {
  return projectsOf(root).find(({ name }) => name === choice.get(root));
}

/** The one chosen in the status bar, or else that of the open file. */
export function currentProject(root: string): Project {
  return chosenProject(root) ?? projectFor(root, activeFile());
}

export function currentBuildFolder(root: string): string {
  return currentProject(root).buildFolder;
}

export function chooseProject(root: string, name: string | undefined): void {
  choice.set(root, name);
}

export async function askForProject(): Promise<void> {
  const root = await currentTree();
  if (!root) return;
  const items: (vscode.QuickPickItem & { name?: string })[] = [
    ...projectsOf(root).map(({ name, built }) => ({
      name,
      label: name,
      description: built ? 'built' : undefined,
    })),
    { label: 'Automatic', description: 'from the open file' },
  ];
  const picked = await vscode.window.showQuickPick(items, {
    title: 'Which kernel do you work on?',
  });
  if (picked) chooseProject(root, picked.name);
}
