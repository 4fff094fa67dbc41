import * as vscode from 'vscode';
import { onDidChangeProject } from './project';
import { onDidChangeTrees } from './trees';

const SETTLE_MS = 700;

/**
 * Calls back when make might answer differently: other Makefiles, trees, project or trust.
 * New files that match `alsoCreated` count too.
 */
export function onMakefileChange(listener: () => void, alsoCreated: string): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  const soon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(listener, SETTLE_MS);
  };
  const unlessBuilt = ({ path }: vscode.Uri): void => {
    if (!path.endsWith('/build/Makefile')) soon();
  };
  const makefiles = vscode.workspace.createFileSystemWatcher('**/{Makefile,Makefile.*,Make.*}');
  const others = vscode.workspace.createFileSystemWatcher(alsoCreated, false, true, true);
  return vscode.Disposable.from(
    makefiles,
    makefiles.onDidChange(unlessBuilt),
    makefiles.onDidCreate(unlessBuilt),
    others,
    others.onDidCreate(soon),
    onDidChangeTrees(soon),
    onDidChangeProject(soon),
    vscode.workspace.onDidGrantWorkspaceTrust(soon),
    { dispose: () => clearTimeout(timer) },
  );
}
