import * as vscode from 'vscode';
import type { ChangeQueue } from './change-queue';
import type { DiskStore } from './disk-store';
import { type DiskNode, treeItemFor } from './tree-items';

/** Disks, their partitions, and the files in the file system partition. */
export class DiskTree implements vscode.TreeDataProvider<DiskNode> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;

  constructor(
    private readonly store: DiskStore,
    private readonly queue: ChangeQueue,
  ) {
    store.onDidChange(() => this.changed.fire());
  }

  getTreeItem(node: DiskNode): Promise<vscode.TreeItem> {
    return treeItemFor(node);
  }

  async getChildren(node?: DiskNode): Promise<DiskNode[]> {
    if (!node) return (await this.store.all()).map((disk) => ({ kind: 'disk', disk }));
    const { disk } = node;
    const { partitions, files, refusal } = await disk.summary();
    const notes: DiskNode[] = refusal ? [{ kind: 'refusal', disk, refusal }] : [];
    if (node.kind === 'file-system') {
      const sorted = files.toSorted((a, b) => a.name.localeCompare(b.name));
      return [...notes, ...sorted.map((file): DiskNode => ({ kind: 'file', disk, file }))];
    }
    if (node.kind !== 'disk') return [];
    const others = (partitions ?? [])
      .filter(({ role }) => role !== 'filesys')
      .map((partition): DiskNode => ({ kind: 'partition', disk, partition }));
    const waiting = this.queue
      .waitingFor(disk)
      .map((entry): DiskNode => ({ kind: 'waiting', disk, entry }));
    if (refusal?.problem === 'no-file-system') return others.length > 0 ? others : notes;
    const broken = refusal && ['not-a-disk', 'truncated', 'too-large'].includes(refusal.problem);
    return [...(broken ? notes : [{ kind: 'file-system', disk } as const]), ...others, ...waiting];
  }
}
