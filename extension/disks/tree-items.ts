// How each row of the Pintos Disk view looks. The menus in package.json match on `contextValue`.
import * as vscode from 'vscode';
import { SECTOR_SIZE } from '../../emulator/disk-image';
import { type Partition, PARTITION_LABELS } from '../../pintos/disk/partitions';
import { counted, formatSize } from '../../pintos/disk/sizes';
import type { DiskSummary, ListedFile, Refusal } from '../../pintos/disk/summary';
import { describeUsage } from '../../pintos/disk/usage';
import { describeChanges, type WaitingChange } from './change-queue';
import { type Disk, uriOfFile } from './disk';
import { KeptDisk } from './kept-disk';

export type DiskNode = { disk: Disk } & (
  | { kind: 'disk' }
  | { kind: 'file-system' }
  | { kind: 'partition'; partition: Partition }
  | { kind: 'file'; file: ListedFile }
  | { kind: 'refusal'; refusal: Refusal }
  | { kind: 'waiting'; entry: WaitingChange }
);

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
const WARNING = new vscode.ThemeColor('list.warningForeground');
const ERROR = new vscode.ThemeColor('list.errorForeground');

export async function treeItemFor(node: DiskNode): Promise<vscode.TreeItem> {
  const item = await looksOf(node);
  // A screen reader would otherwise get the tooltip alone.
  const label = [item.label, item.description].filter(Boolean).join(', ');
  return { ...item, accessibilityInformation: { label } };
}

async function looksOf(node: DiskNode): Promise<vscode.TreeItem> {
  switch (node.kind) {
    case 'disk':
      return diskItem(node.disk, await node.disk.summary());
    case 'file-system':
      return fileSystemItem(node.disk, await node.disk.summary());
    case 'partition':
      return {
        label: PARTITION_LABELS[node.partition.role],
        description: formatSize(node.partition.sectors * SECTOR_SIZE),
        iconPath: new vscode.ThemeIcon('symbol-constant'),
      };
    case 'file':
      return fileItem(node.disk, node.file);
    case 'refusal':
      return refusalItem(node, node.refusal);
    case 'waiting':
      return waitingItem(node.entry);
  }
}

function diskItem(disk: Disk, summary: DiskSummary): vscode.TreeItem {
  const user = disk.session ? 'live' : summary.holder && `in use by ${summary.holder.purpose}`;
  const hasFileSystem = summary.refusal?.problem !== 'no-file-system';
  return {
    id: disk.uri.toString(),
    label: disk.name,
    description: [user, disk.place].filter(Boolean).join(' · '),
    tooltip:
      disk instanceof KeptDisk
        ? `${disk.path}\n${formatSize(summary.size)}`
        : 'Shown at the current point of the run, and gone when the run ends.',
    iconPath: new vscode.ThemeIcon(user ? 'pulse' : 'database'),
    collapsibleState: hasFileSystem ? Expanded : Collapsed,
    contextValue: contextOf(disk, ['disk', hasFileSystem && 'volume']),
  };
}

function fileSystemItem(disk: Disk, summary: DiskSummary): vscode.TreeItem {
  const { refusal, usage } = summary;
  const description = refusal ? undefined : describeUsage(summary);
  return {
    id: `${disk.uri.toString()}#filesys`,
    label: PARTITION_LABELS.filesys,
    description,
    tooltip: usage
      ? `${description}\nThe largest hole is ${formatSize(usage.largestHoleBytes)}.`
      : description,
    iconPath: new vscode.ThemeIcon('root-folder'),
    collapsibleState: Expanded,
    contextValue: contextOf(disk, ['volume']),
  };
}

function fileItem(disk: Disk, file: ListedFile): vscode.TreeItem {
  const { name, size, damage, program, stale, hostBuild = '' } = file;
  const uri = uriOfFile(disk, name);
  const build = vscode.workspace.asRelativePath(hostBuild);
  const origin = hostBuild && (stale ? `\nDiffers from ${build}.` : `\nSame as ${build}.`);
  const description = size === null ? 'unreadable' : formatSize(size) + (stale ? ' · stale' : '');
  let iconPath = program ? new vscode.ThemeIcon('file-binary') : vscode.ThemeIcon.File;
  if (stale || damage) iconPath = new vscode.ThemeIcon('warning', damage ? ERROR : WARNING);
  return {
    label: name,
    resourceUri: uri,
    description,
    tooltip: damage ?? `${name}, ${counted(size ?? 0, 'byte')}${origin}`,
    iconPath,
    contextValue: contextOf(disk, ['file', program && 'program', stale && 'stale']),
    command:
      program || damage ? undefined : { command: 'vscode.open', title: 'Open', arguments: [uri] },
  };
}

function refusalItem(node: DiskNode, { problem, message }: Refusal): vscode.TreeItem {
  const harmless = node.disk.session ?? ['no-file-system', 'in-use'].includes(problem);
  const formattable = problem === 'unformatted' && !node.disk.session;
  return {
    label: formattable ? 'Unformatted. Click to format…' : message,
    tooltip: message,
    iconPath: harmless ? new vscode.ThemeIcon('info') : new vscode.ThemeIcon('warning', WARNING),
    command: { command: 'pintos.disk.explain', title: 'Explain', arguments: [node] },
  };
}

function waitingItem({ changes, refusal }: WaitingChange): vscode.TreeItem {
  const description = refusal ?? 'waits for the end of the run';
  return {
    label: describeChanges(changes),
    description,
    tooltip: description,
    iconPath: refusal ? new vscode.ThemeIcon('error', ERROR) : new vscode.ThemeIcon('watch'),
    contextValue: refusal ? 'waiting refused' : 'waiting',
  };
}

function contextOf(disk: Disk, words: (string | false | undefined)[]): string {
  return [disk instanceof KeptDisk ? 'kept' : 'temporary', ...words].filter(Boolean).join(' ');
}
