import { delimiter, join } from 'node:path';
import * as vscode from 'vscode';
import { COURSE_COMMANDS, makeShimFolder, OWN_COMMANDS } from '../../pintos/boot/shims';
import { messageOf } from '../../pintos/user-error';
import { onDidChangeTrees, workspaceTrees } from '../workspace/trees';

const SETTING = 'pintos.terminal.commands';

type Choice = 'fallback' | 'override' | 'off';

/** Puts our commands on the PATH of the integrated terminal, in a workspace with a tree. */
export function activateTerminalPath(context: vscode.ExtensionContext): void {
  const update = (): void => {
    try {
      updatePath(context, vscode.workspace.getConfiguration().get<Choice>(SETTING, 'fallback'));
    } catch (error) {
      void vscode.window.showWarningMessage(
        `The pintos commands are not on the terminal’s PATH: ${messageOf(error)}`,
      );
    }
  };
  context.subscriptions.push(
    onDidChangeTrees(update),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SETTING)) update();
    }),
  );
  update();
}

function updatePath(context: vscode.ExtensionContext, choice: Choice): void {
  const variables = context.environmentVariableCollection;
  if (choice === 'off' || workspaceTrees().length === 0) return variables.clear();
  const storage = context.globalStorageUri.fsPath;
  if (choice === 'override') {
    variables.description = 'Runs `pintos` and `pintos-mkdisk` on the emulator of Pintos Lab.';
    // Shell integration applies it again after ~/.bashrc, where courses add their own scripts.
    const when = { applyAtProcessCreation: true, applyAtShellIntegration: true };
    variables.prepend('PATH', makeShimFolder(join(storage, 'bin')) + delimiter, when);
  } else {
    variables.description = 'Adds `pintos-lab`, and `pintos` if you have no other.';
    variables.append('PATH', delimiter + makeFallbackFolder(join(storage, 'fallback-bin')));
  }
}

/** Last on PATH is not enough: ~/.bashrc may add the course's scripts after that. */
function makeFallbackFolder(folder: string): string {
  makeShimFolder(folder, OWN_COMMANDS);
  return makeShimFolder(folder, COURSE_COMMANDS, { giveWay: true });
}
