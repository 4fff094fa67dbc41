import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { DEFAULT_DISK_MEGABYTES, diskSizeProblem } from '../../pintos/disk/disk-size';
import { bootFamilyOf } from '../../pintos/tree/kernel-build';
import { buildInEditor } from '../build/run-build';
import { currentBuildFolder } from '../workspace/project';
import { currentTree } from '../workspace/trees';
import type { DiskStore } from './disk-store';
import { type KeptDisk, kernelChoice } from './kept-disk';

/** The first disk gets the name and place that the `pintos` command looks for. */
export async function newDisk(store: DiskStore): Promise<KeptDisk | undefined> {
  const tree = await currentTree();
  if (!tree) return undefined;
  const folder = currentBuildFolder(tree);
  // Only a built kernel tells which kind of disk and which layout it needs.
  if (vscode.workspace.isTrusted && !existsSync(join(folder, 'kernel.o'))) {
    if (!(await buildInEditor({ kernel: folder }))) return undefined;
  }
  const usual = join(folder, bootFamilyOf(folder) === 'old' ? 'fs.dsk' : 'filesys.dsk');
  // The save dialog asks before it gives the name of a file that exists.
  const replace = existsSync(usual);
  const path = replace ? await askForPath(folder) : usual;
  if (!path) return undefined;
  const size = await vscode.window.showInputBox({
    title: `New disk: ${vscode.workspace.asRelativePath(path)}`,
    prompt: 'The size of its file system, in MB',
    value: String(DEFAULT_DISK_MEGABYTES),
    validateInput: (text) => diskSizeProblem(parseSize(text)),
  });
  if (size === undefined) return undefined;
  await vscode.workspace.fs.createDirectory(vscode.Uri.file(join(path, '..')));
  const options = { ...kernelChoice(), size: parseSize(size), replace };
  await store.worker.call('createDisk', path, options);
  const disk = store.at(path);
  disk.refresh();
  return disk;
}

async function askForPath(folder: string): Promise<string | undefined> {
  const uri = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(join(folder, 'new.dsk')),
    filters: { 'Pintos disks': ['dsk'] },
    saveLabel: 'Create',
  });
  return uri?.fsPath;
}

function parseSize(text: string): number {
  return Number(text.replace(',', '.').replace(/MB?\s*$/i, ''));
}
