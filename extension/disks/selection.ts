// What a command acts on: the rows that it was called for, or else what the user picks.
import { UserError } from '../../pintos/user-error';
import type { Disk, FileOnDisk } from './disk';
import type { DiskStore } from './disk-store';
import { KeptDisk } from './kept-disk';
import { newDisk } from './new-disk';
import { pickDisk, pickFiles, withFileSystem } from './prompts';
import type { DiskNode } from './tree-items';

export async function chosenDisk(store: DiskStore, node?: DiskNode): Promise<KeptDisk | undefined> {
  return node?.disk ? changeable(node.disk) : pickDisk(await store.allKept());
}

/** Makes the workspace's first disk if need be. */
export async function diskToPutOn(
  store: DiskStore,
  node?: DiskNode,
): Promise<KeptDisk | undefined> {
  const hasDisk = node?.disk ?? (await withFileSystem(await store.allKept())).length > 0;
  return hasDisk ? chosenDisk(store, node) : newDisk(store);
}

export async function chosenFiles(
  store: DiskStore,
  nodes: readonly DiskNode[],
  ...question: [placeHolder: string, options?: Parameters<typeof pickFiles>[2]]
): Promise<FileOnDisk[]> {
  const files = nodes.filter((node) => node.kind === 'file');
  if (files.length > 0) return files;
  const disk = nodes[0]?.disk ?? (await pickDisk(await store.all()));
  return disk ? pickFiles(disk, ...question) : [];
}

export function changeable(disk: Disk): KeptDisk {
  if (disk instanceof KeptDisk) return disk;
  throw new UserError(
    'A change would have to wait for the end of the run, and a temporary disk is gone by then. ' +
      'Use "put" or "disk" in launch.json instead.',
  );
}
