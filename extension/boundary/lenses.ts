import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { buildsPrograms } from '../../pintos/build/programs';
import { findFunction, wrappersFile } from '../../pintos/language/call-places';
import { readSyscallTable } from '../../pintos/syscalls/read-table';
import { treeOfFile } from '../workspace/trees';
import { rangeOf } from './calls';

function handlerLenses(root: string, text: string): vscode.CodeLens[] {
  return readSyscallTable(root).calls.flatMap(({ name, number }) => {
    const place = findFunction(text, name);
    const title = `System call ${number}: go to the kernel's handler`;
    const command = { title, command: 'pintos.goToHandler', arguments: [root, name] };
    return place ? [new vscode.CodeLens(rangeOf(place), command)] : [];
  });
}

function runLenses({ uri }: vscode.TextDocument, text: string): vscode.CodeLens[] {
  const main = findFunction(text, 'main');
  if (!main) return [];
  return [
    { title: '$(play) Run on Pintos', command: 'pintos.run', arguments: [uri] },
    { title: 'Debug', command: 'pintos.debug', arguments: [uri] },
  ].map((command) => new vscode.CodeLens(rangeOf(main), command));
}

export function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
  const { fileName } = document;
  const root = treeOfFile(fileName);
  if (!root) return [];
  if (fileName === wrappersFile(root)) return handlerLenses(root, document.getText());
  const canRun = vscode.workspace.isTrusted && buildsPrograms(dirname(fileName));
  return canRun ? runLenses(document, document.getText()) : [];
}
