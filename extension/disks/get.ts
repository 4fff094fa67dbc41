import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import * as vscode from 'vscode';
import { saveFetchedFile } from '../../pintos/disk/host-files';
import { hostNameFor } from '../../pintos/disk/names';
import { counted } from '../../pintos/disk/sizes';
import { plainText } from '../workspace/commands';
import type { FileOnDisk } from './disk';
import { KeptDisk } from './kept-disk';
import { confirm } from './prompts';

/** Asks for a file name if there is one file, and for a folder if there are several. */
export async function getFiles(files: FileOnDisk[]): Promise<void> {
  if (files.length === 0) return;
  // Read first: a run may go on, or end, while the dialog is open.
  const contents = await Promise.all(files.map(({ disk, file }) => disk.read(file.name)));
  const names = distinct(files.map(({ file }) => hostNameFor(file.name)));
  const destinations = await (names.length === 1 ? askForFile(names[0]) : askForFolder(names));
  if (!destinations) return;
  files.forEach(({ disk }, index) => {
    saveFetchedFile(
      destinations[index],
      contents[index],
      disk instanceof KeptDisk ? disk.path : undefined,
    );
  });
  const what =
    files.length === 1
      ? vscode.workspace.asRelativePath(destinations[0])
      : counted(files.length, 'file');
  void vscode.window.showInformationMessage(plainText(`Saved ${what}.`));
}

async function askForFile(name: string): Promise<string[] | undefined> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, name);
  const uri = await vscode.window.showSaveDialog({ defaultUri, saveLabel: 'Get' });
  return uri && [uri.fsPath];
}

async function askForFolder(names: string[]): Promise<string[] | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
    canSelectFiles: false,
    canSelectFolders: true,
    openLabel: 'Get',
  });
  if (!chosen) return undefined;
  const paths = names.map((name) => join(chosen[0].fsPath, name));
  const present = paths.filter((path) => existsSync(path)).map((path) => basename(path));
  const question = `Replace ${counted(present.length, 'file')} in that folder?`;
  const agreed = present.length === 0 || (await confirm(question, present.join(', '), 'Replace'));
  return agreed ? paths : undefined;
}

/** `A` and `a`, or `a/b` and `a_b`, are two files on a Pintos disk and may be one on the host. */
function distinct(names: string[]): string[] {
  const used = new Set<string>();
  return names.map((wanted) => {
    let name = wanted;
    for (let copy = 2; used.has(name.toLowerCase()); copy++) {
      name = `${basename(wanted, extname(wanted))} (${copy})${extname(wanted)}`;
    }
    used.add(name.toLowerCase());
    return name;
  });
}
