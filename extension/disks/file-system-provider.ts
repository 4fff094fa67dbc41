import * as vscode from 'vscode';
import { DiskError } from '../../pintos/disk/disk-error';
import type { DiskChange } from '../../pintos/disk/disk-file';
import type { ListedFile } from '../../pintos/disk/summary';
import { type Disk, splitFileUri, uriOfFile } from './disk';
import type { Explorer } from './explorer';
import { offerFix } from './fixes';
import { KeptDisk } from './kept-disk';

const { FileChangeType, FileSystemError, FileType } = vscode;

/** Lets ordinary editors open and save the files on a disk. */
export class DiskFileSystemProvider implements vscode.FileSystemProvider {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  readonly onDidChangeFile = this.changed.event;
  /** Pintos keeps no times, so a file's time is when its contents were first seen. */
  private readonly seen = new Map<Disk, Map<string, { digest?: string; mtime: number }>>();

  constructor(private readonly explorer: Explorer) {
    explorer.store.onDidChange((disk) => {
      if (this.seen.has(disk)) this.announceChanges(disk).catch(() => undefined);
    });
  }

  watch(): vscode.Disposable {
    return new vscode.Disposable(() => undefined);
  }

  async stat(uri: vscode.Uri): Promise<vscode.FileStat> {
    if (!(await this.explorer.store.withUri(splitFileUri(uri).folder))) {
      const isFolder =
        (await this.explorer.store.withUri(uri)) ??
        (await vscode.workspace.fs.stat(uri.with({ scheme: 'file' })));
      return {
        type: isFolder ? FileType.Directory : FileType.Unknown,
        ctime: 0,
        mtime: 0,
        size: 0,
      };
    }
    const { disk, name, file } = await this.locate(uri);
    const waiting = this.explorer.queue.waitingBytes(disk, name);
    if (!file && !waiting) throw FileSystemError.FileNotFound(uri);
    const mtime = this.timeOf(disk, name, waiting ? undefined : file);
    return { type: FileType.File, ctime: 0, mtime, size: waiting?.length ?? file?.size ?? 0 };
  }

  async readDirectory(uri: vscode.Uri): Promise<[string, vscode.FileType][]> {
    const disk = await this.explorer.store.withUri(uri);
    if (!disk) return [];
    return (await disk.summary()).files.map(({ name }) => [
      uriOfFile(disk, name).path.slice(disk.uri.path.length + 1),
      FileType.File,
    ]);
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const { disk, name, file } = await this.locate(uri);
    const waiting = this.explorer.queue.waitingBytes(disk, name);
    if (!file && !waiting) throw FileSystemError.FileNotFound(uri);
    return waiting ?? disk.read(name);
  }

  async writeFile(
    uri: vscode.Uri,
    bytes: Uint8Array,
    options: { create: boolean; overwrite: boolean },
  ): Promise<void> {
    const { disk, name, file } = await this.locate(uri);
    if (!file && !options.create) throw FileSystemError.FileNotFound(uri);
    if (file && options.create && !options.overwrite) throw FileSystemError.FileExists(uri);
    await this.change(disk, [{ kind: 'put', name, bytes, replace: true }]);
  }

  async delete(uri: vscode.Uri): Promise<void> {
    const { disk, name, file } = await this.locate(uri);
    if (!file) throw FileSystemError.FileNotFound(uri);
    await this.change(disk, [{ kind: 'remove', name }]);
  }

  async rename(from: vscode.Uri, to: vscode.Uri, options: { overwrite: boolean }): Promise<void> {
    const [source, target] = [await this.locate(from), await this.locate(to)];
    if (!source.file) throw FileSystemError.FileNotFound(from);
    if (target.file && !options.overwrite) throw FileSystemError.FileExists(to);
    if (source.disk !== target.disk) {
      await this.writeFile(to, await this.readFile(from), { create: true, overwrite: true });
      return this.delete(from);
    }
    if (source.name === target.name) return;
    const makeRoom: DiskChange[] = target.file ? [{ kind: 'remove', name: target.name }] : [];
    await this.change(source.disk, [
      ...makeRoom,
      { kind: 'rename', from: source.name, to: target.name },
    ]);
  }

  createDirectory(): void {
    throw FileSystemError.NoPermissions('Folders cannot be made on a Pintos disk from the editor.');
  }

  private async locate(uri: vscode.Uri): Promise<{ disk: Disk; name: string; file?: ListedFile }> {
    const { folder, name } = splitFileUri(uri);
    const disk = await this.explorer.store.withUri(folder);
    if (!disk) throw FileSystemError.FileNotFound(uri);
    return { disk, name, file: (await disk.summary()).files.find((file) => file.name === name) };
  }

  private async change(disk: Disk, changes: DiskChange[]): Promise<void> {
    if (!(disk instanceof KeptDisk)) throw FileSystemError.NoPermissions(disk.uri);
    try {
      await this.explorer.queue.submit(disk, changes);
    } catch (error) {
      // The editor shows the refusal with a Retry button, and stays dirty.
      if (error instanceof DiskError && error.problem === 'fragmented') {
        void offerFix(this.explorer, disk, error);
      }
      throw error;
    }
  }

  /** Without a `file` the time stands still, so that a guest's writes never fail a waiting save. */
  private timeOf(disk: Disk, name: string, file: ListedFile | undefined): number {
    const times = this.seen.get(disk) ?? new Map<string, { digest?: string; mtime: number }>();
    this.seen.set(disk, times);
    const known = times.get(name);
    if (known && (!file || known.digest === file.digest)) return known.mtime;
    const mtime = Math.max(Date.now(), (known?.mtime ?? 0) + 1);
    times.set(name, { digest: file?.digest, mtime });
    return mtime;
  }

  private async announceChanges(disk: Disk): Promise<void> {
    const present = (await this.explorer.store.withUri(disk.uri)) === disk;
    const files = present ? (await disk.summary()).files : [];
    const events: vscode.FileChangeEvent[] = [];
    for (const [name, known] of this.seen.get(disk) ?? []) {
      const file = files.find((candidate) => candidate.name === name);
      if (file?.digest === known.digest || this.explorer.queue.waitingBytes(disk, name)) continue;
      const back = known.digest === undefined ? FileChangeType.Created : FileChangeType.Changed;
      events.push({ type: file ? back : FileChangeType.Deleted, uri: uriOfFile(disk, name) });
      if (file) this.timeOf(disk, name, file);
      else known.digest = undefined;
    }
    if (!present) this.seen.delete(disk);
    this.changed.fire(events);
  }
}
