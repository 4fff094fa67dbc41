import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { showError } from '../workspace/commands';
import { splitFileUri, uriOfFile } from './disk';
import type { Explorer } from './explorer';
import { type FileToPut, putFiles, readToPut } from './put';
import { diskToPutOn } from './selection';
import type { DiskNode } from './tree-items';

const URI_LIST = 'text/uri-list';

/** Takes files from the Explorer, the desktop and other disks, and lets ours be dragged out. */
export class DiskDragAndDrop implements vscode.TreeDragAndDropController<DiskNode> {
  readonly dragMimeTypes = [URI_LIST];
  readonly dropMimeTypes = [URI_LIST, 'files'];

  constructor(private readonly explorer: Explorer) {}

  handleDrag(nodes: readonly DiskNode[], transfer: vscode.DataTransfer): void {
    const uris = nodes.flatMap((node) =>
      node.kind === 'file' ? uriOfFile(node.disk, node.file.name).toString() : [],
    );
    if (uris.length > 0) transfer.set(URI_LIST, new vscode.DataTransferItem(uris.join('\r\n')));
  }

  async handleDrop(target: DiskNode | undefined, transfer: vscode.DataTransfer): Promise<void> {
    try {
      const uris = urisIn((await transfer.get(URI_LIST)?.asString()) ?? '');
      const uploaded = uris.length === 0 ? await uploadsIn(transfer) : [];
      if (uris.length + uploaded.length === 0) return;
      const disk = await diskToPutOn(this.explorer.store, target);
      if (!disk) return;
      const home = disk.uri.toString();
      const foreign = uris.filter((uri) => splitFileUri(uri).folder.toString() !== home);
      const files = [...uploaded, ...(await Promise.all(foreign.map(readToPut)))];
      await putFiles(this.explorer, disk, files);
    } catch (error) {
      showError(error);
    }
  }
}

/** In a remote window, files of this host have another scheme and the desktop's are not here. */
function urisIn(list: string): vscode.Uri[] {
  return list
    .split(/\r?\n/)
    .filter((line) => /^[\w+.-]+:/.test(line))
    .map((line) => vscode.Uri.parse(line))
    .map((uri) => (uri.scheme === 'vscode-remote' ? vscode.Uri.file(uri.path) : uri))
    .filter((uri) => uri.scheme !== 'file' || existsSync(uri.fsPath));
}

/** Files from the desktop of a browser or a remote window come by their contents. */
function uploadsIn(transfer: vscode.DataTransfer): Promise<FileToPut[]> {
  const files = [...transfer].flatMap(([, item]) => item.asFile() ?? []);
  return Promise.all(files.map(async (file) => ({ name: file.name, bytes: await file.data() })));
}
