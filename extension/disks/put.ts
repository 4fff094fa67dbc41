import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { DiskChange } from '../../pintos/disk/disk-file';
import { readFileToPut } from '../../pintos/disk/host-files';
import { nameForHostFile, nameProblem, shortenName } from '../../pintos/disk/names';
import { splitFileUri } from './disk';
import type { Explorer } from './explorer';
import { changeWithFixes } from './fixes';
import type { KeptDisk } from './kept-disk';
import { askForName } from './prompts';

export interface FileToPut {
  name: string;
  bytes: Uint8Array;
  hostPath?: string;
}

export async function readToPut(uri: vscode.Uri): Promise<FileToPut> {
  if (uri.scheme !== 'file') {
    return { name: splitFileUri(uri).name, bytes: await vscode.workspace.fs.readFile(uri) };
  }
  return { name: basename(uri.fsPath), bytes: readFileToPut(uri.fsPath), hostPath: uri.fsPath };
}

/** Settles every name first, and then puts all of the files or none. */
export async function putFiles(
  explorer: Explorer,
  disk: KeptDisk,
  files: FileToPut[],
): Promise<void> {
  const { files: listed, longestName } = await disk.summary();
  const waiting = explorer.queue.waitingFor(disk).flatMap((entry) => entry.changes);
  const present = [...listed, ...waiting.filter((change) => change.kind === 'put')];
  const taken = present.map(({ name }) => name);
  const changes: DiskChange[] = [];
  const origins: [string, string][] = [];
  for (const { name: hostName, bytes, hostPath } of files) {
    const name = await settleName(nameForHostFile(hostName), disk, longestName, taken);
    if (name === undefined) return;
    changes.push({ kind: 'put', name, bytes, replace: taken.includes(name) });
    taken.push(name);
    if (hostPath) origins.push([name, hostPath]);
  }
  if (changes.length === 0) return;
  await disk.rememberOrigins(Object.fromEntries(origins));
  await changeWithFixes(explorer, disk, changes);
}

async function settleName(
  name: string,
  disk: KeptDisk,
  longest: number,
  taken: string[],
): Promise<string | undefined> {
  const problem = nameProblem(name, longest);
  if (problem) {
    const value = shortenName(name, longest);
    const shorter = await askForName({ prompt: problem, value, longest, taken: [] });
    return shorter === undefined ? undefined : settleName(shorter, disk, longest, taken);
  }
  if (!taken.includes(name)) return name;
  const [replace, keepBoth] = ['Replace', 'Use Another Name…'];
  const question = `${disk.name} already has a file named "${name}".`;
  const answer = await vscode.window.showWarningMessage(
    question,
    { modal: true },
    replace,
    keepBoth,
  );
  if (answer !== keepBoth) return answer && name;
  return askForName({ prompt: `The name on ${disk.name}`, value: name, longest, taken });
}
