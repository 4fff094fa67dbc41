import { dirname } from 'node:path';
import * as vscode from 'vscode';
import type { DiskChange } from '../../pintos/disk/disk-file';
import { readFileToPut } from '../../pintos/disk/host-files';
import type { ListedFile } from '../../pintos/disk/summary';
import { UserError } from '../../pintos/user-error';
import { requireTrust } from '../workspace/commands';
import type { Explorer } from './explorer';
import { changeWithFixes } from './fixes';
import type { KeptDisk } from './kept-disk';

/** Replaces programs with their host builds. */
export function updatePrograms(
  explorer: Explorer,
  disk: KeptDisk,
  files: ListedFile[],
): Promise<void> {
  const changes = files.flatMap(({ name, hostBuild }): DiskChange[] =>
    hostBuild ? [{ kind: 'put', name, bytes: readFileToPut(hostBuild), replace: true }] : [],
  );
  return changeWithFixes(explorer, disk, changes);
}

/** Runs the copy that is on the disk, with that disk as the file system. */
export async function runProgram(
  explorer: Explorer,
  disk: KeptDisk,
  file: ListedFile,
  options: { noDebug?: boolean; askForArguments?: boolean },
): Promise<void> {
  requireTrust();
  const { kernel, holder } = await disk.summary();
  if (disk.session || holder) {
    throw new UserError(`${disk.name} is in use by another run. Stop that one first.`);
  }
  if (file.name.includes(' ')) {
    throw new UserError(`Pintos would split "${file.name}" at its space. Rename it first.`);
  }
  const prompt = `Arguments for ${file.name}`;
  const args = options.askForArguments ? await vscode.window.showInputBox({ title: prompt }) : '';
  if (args === undefined || (file.stale && !(await settleStale(explorer, disk, file)))) return;
  const configuration: vscode.DebugConfiguration = {
    type: 'pintos',
    request: 'launch',
    name: `${file.name} on ${disk.name}`,
    cwd: dirname(disk.path),
    kernel,
    disk: disk.path,
    kernelArgs: ['-q', 'run', `${file.name} ${args}`.trim()],
  };
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(disk.path));
  await vscode.debug.startDebugging(folder, configuration, { noDebug: options.noDebug });
}

/** False if the user would rather not run it. */
async function settleStale(explorer: Explorer, disk: KeptDisk, file: ListedFile): Promise<boolean> {
  const [update, keep] = ['Update and Run', 'Run the Old Copy'];
  const answer = await vscode.window.showWarningMessage(
    `"${file.name}" on ${disk.name} differs from ${vscode.workspace.asRelativePath(file.hostBuild ?? '')}.`,
    {
      modal: true,
      detail: 'Breakpoints and source lines work only in a program that matches its build.',
    },
    update,
    keep,
  );
  if (answer !== update) return answer === keep;
  await updatePrograms(explorer, disk, [file]);
  return !(await disk.summary()).files.some(({ name, stale }) => name === file.name && stale);
}
