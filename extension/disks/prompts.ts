import * as vscode from 'vscode';
import { nameProblem } from '../../pintos/disk/names';
import { counted, formatSize } from '../../pintos/disk/sizes';
import type { ListedFile } from '../../pintos/disk/summary';
import { UserError } from '../../pintos/user-error';
import { plainText } from '../workspace/commands';
import type { Disk, FileOnDisk } from './disk';

/** Asks only if there is a choice. Disks without a file system are none. */
export async function pickDisk<D extends Disk>(disks: D[]): Promise<D | undefined> {
  const usable = await withFileSystem(disks);
  if (usable.length === 0) {
    throw new UserError('The workspace has no Pintos disk. Make one with "Pintos: New Disk".');
  }
  if (usable.length === 1) return usable[0];
  const items = usable.map((disk) => ({ label: disk.name, description: disk.place, disk }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which disk?' }))?.disk;
}

export async function withFileSystem<D extends Disk>(disks: D[]): Promise<D[]> {
  const summaries = await Promise.all(disks.map((disk) => disk.summary()));
  return disks.filter((_, index) => summaries[index].refusal?.problem !== 'no-file-system');
}

export async function pickFiles(
  disk: Disk,
  placeHolder: string,
  options: { single?: boolean; only?(file: ListedFile): boolean | undefined } = {},
): Promise<FileOnDisk[]> {
  const { files, refusal } = await disk.summary();
  if (refusal) throw new UserError(refusal.message);
  const items = files
    .filter((file) => !options.only || options.only(file))
    .map((file) => ({ label: file.name, description: formatSize(file.size ?? 0), disk, file }));
  if (items.length === 0) throw new UserError(`${disk.name} has no such files.`);
  const picked = options.single
    ? await vscode.window.showQuickPick(items, { placeHolder })
    : await vscode.window.showQuickPick(items, { placeHolder, canPickMany: true });
  return picked ? [picked].flat() : [];
}

export function askForName(options: {
  prompt: string;
  value: string;
  longest: number;
  taken: string[];
}): Thenable<string | undefined> {
  const { prompt, value, longest, taken } = options;
  return vscode.window.showInputBox({
    prompt: plainText(prompt),
    value,
    ignoreFocusOut: true,
    validateInput: (name) => {
      const problem = taken.includes(name) ? `"${name}" is taken.` : nameProblem(name, longest);
      return problem && plainText(problem);
    },
  });
}

export async function confirmFormat(disk: Disk): Promise<boolean> {
  const { files, refusal } = await disk.summary();
  const loss = refusal ? 'Anything on it' : `Its ${counted(files.length, 'file')}`;
  const isEmpty = refusal ? refusal.problem === 'unformatted' : files.length === 0;
  return confirm(
    `Format ${disk.name}?`,
    isEmpty ? 'It holds no files.' : `${loss} will be lost.`,
    'Format',
  );
}

export function confirmDelete(disk: Disk, names: string[]): Promise<boolean> {
  const what = names.length === 1 ? `"${names[0]}"` : counted(names.length, 'file');
  const list = names.length === 1 ? '' : `${names.join(', ')}\n\n`;
  return confirm(`Delete ${what} from ${disk.name}?`, `${list}This cannot be undone.`, 'Delete');
}

export async function confirm(question: string, detail: string, verb: string): Promise<boolean> {
  return (await vscode.window.showWarningMessage(question, { modal: true, detail }, verb)) === verb;
}
