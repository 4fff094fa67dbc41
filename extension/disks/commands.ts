import * as vscode from 'vscode';
import { counted } from '../../pintos/disk/sizes';
import type { ListedFile } from '../../pintos/disk/summary';
import { plainText, registerCommand } from '../workspace/commands';
import { DISK_VIEW, type FileOnDisk } from './disk';
import type { Explorer } from './explorer';
import { changeWithFixes, offerFix } from './fixes';
import { getFiles } from './get';
import { type KeptDisk, kernelChoice } from './kept-disk';
import { showMap } from './map/map-editor';
import { newDisk } from './new-disk';
import { runProgram, updatePrograms } from './programs';
import { askForName, confirmDelete, confirmFormat } from './prompts';
import { putFiles, readToPut } from './put';
import { changeable, chosenDisk, chosenFiles, diskToPutOn } from './selection';
import type { DiskNode } from './tree-items';

type Handler = (nodes: readonly DiskNode[]) => unknown;

export function registerDiskCommands(
  context: vscode.ExtensionContext,
  explorer: Explorer,
  view: vscode.TreeView<DiskNode>,
): void {
  for (const [name, run] of Object.entries(handlers(explorer))) {
    // A menu passes the row and, if it is one of them, all selected rows. A key passes a flag.
    registerCommand(
      context,
      `pintos.disk.${name}`,
      (row?: DiskNode | 'selection', rows?: DiskNode[]) =>
        run(row === 'selection' ? view.selection : (rows ?? (row?.disk ? [row] : []))),
    );
  }
  registerCommand(context, 'pintos.putOnDisk', async (clicked?: vscode.Uri, all?: unknown) => {
    const one = clicked ?? vscode.window.activeTextEditor?.document.uri;
    const uris = Array.isArray(all) && all.length > 0 ? (all as vscode.Uri[]) : one && [one];
    await put(explorer, undefined, uris);
    await vscode.commands.executeCommand(`${DISK_VIEW}.focus`, { preserveFocus: true });
  });
}

function handlers(explorer: Explorer): Record<string, Handler> {
  const { store, queue } = explorer;
  const onDisk =
    (run: (disk: KeptDisk) => unknown): Handler =>
    async ([node]) => {
      const disk = await chosenDisk(store, node);
      if (disk) await run(disk);
    };
  const onProgram =
    (options: Parameters<typeof runProgram>[3]): Handler =>
    async (nodes) => {
      const only = (file: ListedFile): boolean | undefined => file.program;
      const [chosen] = await chosenFiles(store, nodes, 'Program to run', { single: true, only });
      if (chosen) await runProgram(explorer, changeable(chosen.disk), chosen.file, options);
    };
  return {
    new: () => newDisk(store),
    refresh: () => store.refresh(),
    put: ([node]) => put(explorer, node),
    get: async (nodes) => getFiles(await chosenFiles(store, nodes, 'Files to get')),
    rename: async (nodes) => {
      const [chosen] = await chosenFiles(store, nodes, 'File to rename', { single: true });
      if (chosen) await rename(explorer, changeable(chosen.disk), chosen.file.name);
    },
    delete: async (nodes) => {
      for (const [disk, files] of byDisk(await chosenFiles(store, nodes, 'Files to delete'))) {
        const names = files.map(({ name }) => name);
        if (!(await confirmDelete(disk, names))) return;
        await changeWithFixes(
          explorer,
          disk,
          names.map((name) => ({ kind: 'remove', name })),
        );
      }
    },
    update: async (nodes) => {
      const only = (file: ListedFile): boolean | undefined => file.stale;
      const chosen = await chosenFiles(store, nodes, 'Programs to update', { only });
      for (const [disk, files] of byDisk(chosen)) await updatePrograms(explorer, disk, files);
    },
    run: onProgram({ noDebug: true }),
    debug: onProgram({}),
    debugWithArguments: onProgram({ askForArguments: true }),
    format: onDisk((disk) => format(explorer, disk)),
    compact: onDisk((disk) => changeWithFixes(explorer, disk, [{ kind: 'compact' }])),
    check: onDisk((disk) => check(explorer, disk)),
    showMap: (nodes) =>
      onDisk((disk) => showMap(disk, nodes[0]?.kind === 'file' ? nodes[0].file.name : undefined))(
        nodes,
      ),
    explain: ([node]) => explain(explorer, node),
    cancelChange: (nodes) =>
      nodes.forEach((node) => node.kind === 'waiting' && queue.cancel(node.entry)),
    retryChange: (nodes) =>
      nodes.forEach((node) => node.kind === 'waiting' && queue.retry(node.entry)),
  };
}

async function put(explorer: Explorer, node?: DiskNode, given?: vscode.Uri[]): Promise<void> {
  const disk = await diskToPutOn(explorer.store, node);
  if (!disk) return;
  const uris =
    given ??
    (await vscode.window.showOpenDialog({
      title: `Put on ${disk.name}`,
      defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
      canSelectMany: true,
      openLabel: 'Put',
    }));
  if (uris) await putFiles(explorer, disk, await Promise.all(uris.map(readToPut)));
}

async function rename(explorer: Explorer, disk: KeptDisk, from: string): Promise<void> {
  const { files, longestName: longest } = await disk.summary();
  const taken = files.map(({ name }) => name).filter((name) => name !== from);
  const to = await askForName({ prompt: `The new name of "${from}"`, value: from, longest, taken });
  if (to && to !== from) await changeWithFixes(explorer, disk, [{ kind: 'rename', from, to }]);
}

async function format(explorer: Explorer, disk: KeptDisk): Promise<void> {
  if (await confirmFormat(disk)) await changeWithFixes(explorer, disk, [{ kind: 'format' }]);
}

async function check({ store }: Explorer, disk: KeptDisk): Promise<void> {
  const findings = await store.worker.call('checkDisk', disk.path, kernelChoice());
  if (findings.length === 0) {
    void vscode.window.showInformationMessage(plainText(`${disk.name} has no problems.`));
    return;
  }
  const summary = `${disk.name} has ${counted(findings.length, 'problem')}, listed in its map.`;
  void vscode.window.showWarningMessage(plainText(`${summary} ${findings[0].message}`));
  await showMap(disk);
}

async function explain(explorer: Explorer, node: DiskNode | undefined): Promise<void> {
  if (node?.kind !== 'refusal') return;
  const { disk, refusal } = node;
  if (disk.session) void vscode.window.showInformationMessage(plainText(refusal.message));
  else if (refusal.problem === 'unformatted') await format(explorer, changeable(disk));
  else void offerFix(explorer, changeable(disk), refusal);
}

function byDisk(chosen: FileOnDisk[]): Map<KeptDisk, ListedFile[]> {
  const groups = new Map<KeptDisk, ListedFile[]>();
  for (const { disk, file } of chosen) {
    groups.set(changeable(disk), [...(groups.get(changeable(disk)) ?? []), file]);
  }
  return groups;
}
