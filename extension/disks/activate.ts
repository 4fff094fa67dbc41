import * as vscode from 'vscode';
import { ChangeQueue } from './change-queue';
import { registerDiskCommands } from './commands';
import { DISK_SCHEME, DISK_VIEW, TEMPORARY_SCHEME } from './disk';
import { DiskStore } from './disk-store';
import { DiskTree } from './disk-tree';
import { DiskDragAndDrop } from './drag-and-drop';
import { DiskFileSystemProvider } from './file-system-provider';
import { MAP_EDITOR, MapEditor } from './map/map-editor';

export function activateDisks(context: vscode.ExtensionContext): void {
  const store = new DiskStore(context.workspaceState);
  const savedAt = context.storageUri && vscode.Uri.joinPath(context.storageUri, 'waiting-changes');
  const explorer = { store, queue: new ChangeQueue(store, savedAt?.fsPath) };
  const files = new DiskFileSystemProvider(explorer);
  const view = vscode.window.createTreeView(DISK_VIEW, {
    treeDataProvider: new DiskTree(store, explorer.queue),
    dragAndDropController: new DiskDragAndDrop(explorer),
    canSelectMany: true,
  });
  context.subscriptions.push(
    store,
    view,
    vscode.workspace.registerFileSystemProvider(DISK_SCHEME, files, { isCaseSensitive: true }),
    vscode.workspace.registerFileSystemProvider(TEMPORARY_SCHEME, files, {
      isCaseSensitive: true,
      isReadonly: new vscode.MarkdownString('This file is on the temporary disk of a run.'),
    }),
    vscode.window.registerCustomEditorProvider(MAP_EDITOR, new MapEditor(store)),
  );
  registerDiskCommands(context, explorer, view);
}
