import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { copySampleTo, SAMPLE_FIRST_FILE } from '../../pintos/sample-copy';
import { plainText, registerCommand } from '../workspace/commands';

/** Opening a folder starts another extension host, which finds the sample's path here. */
const JUST_OPENED = 'justOpenedSample';
const OPEN_IT = 'Open It';
const COPY_AGAIN = 'Make Another Copy';

export function activateSample(context: vscode.ExtensionContext): void {
  registerCommand(context, 'pintos.openSample', () => openSample(context.globalState));
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (folder && context.globalState.get(JUST_OPENED) === folder.fsPath) {
    void context.globalState.update(JUST_OPENED, undefined);
    void vscode.window.showTextDocument(vscode.Uri.joinPath(folder, SAMPLE_FIRST_FILE));
  }
}

async function openSample(state: vscode.Memento): Promise<void> {
  const folder = await chooseFolder(join(homedir(), 'pintos-sample'));
  if (!folder) return;
  if (!existsSync(folder)) copySampleTo(folder);
  const uri = vscode.Uri.file(folder);
  await state.update(JUST_OPENED, uri.fsPath);
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', uri, { forceNewWindow });
}

async function chooseFolder(usual: string): Promise<string | undefined> {
  if (!existsSync(usual)) return usual;
  const question = plainText(`You have a copy of the sample in ${usual}.`);
  const answer = await vscode.window.showInformationMessage(question, OPEN_IT, COPY_AGAIN);
  if (answer !== COPY_AGAIN) return answer && usual;
  let number = 2;
  while (existsSync(`${usual}-${number}`)) number++;
  return `${usual}-${number}`;
}
