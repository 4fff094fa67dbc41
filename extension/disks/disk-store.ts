import * as vscode from 'vscode';
import { DISK_CHANGED_EVENT, type LiveDisk } from '../../debug-adapter/disks/live-disk-protocol';
import { realPathOf } from '../../pintos/disk/sidecars';
import { onDidChangeTrees, workspaceTrees } from '../workspace/trees';
import { type Disk, DISK_SCHEME } from './disk';
import { DiskWorkerClient } from './disk-worker-client';
import { KeptDisk } from './kept-disk';
import { LiveRun } from './live-run';

const DISK_FILES = '**/*.dsk';
const MOST_DISKS = 100;
/** File watchers miss network drives, the end of a lock and rebuilt programs; a poll does not. */
const POLL_MS = 1000;

/** The disks of the workspace and of its runs, kept current. */
export class DiskStore implements vscode.Disposable {
  readonly worker = new DiskWorkerClient();
  private readonly changed = new vscode.EventEmitter<Disk>();
  /** A disk came, went or has other contents. */
  readonly onDidChange = this.changed.event;
  private readonly kept = new Map<string, KeptDisk>();
  private readonly runs = new Map<string, LiveRun>();
  private readonly subscriptions: vscode.Disposable[];
  private watcher?: vscode.FileSystemWatcher;
  private timer?: NodeJS.Timeout;
  private searched: Promise<void>;

  constructor(private readonly memory: vscode.Memento) {
    this.subscriptions = [
      this.worker,
      this.changed,
      onDidChangeTrees(() => this.refresh()),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.refresh()),
      vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
        if (event === DISK_CHANGED_EVENT) this.follow(session, body as LiveDisk);
      }),
      vscode.debug.onDidTerminateDebugSession((session) => this.forget(session)),
    ];
    this.searched = this.search();
  }

  /** Temporary disks first. */
  async all(): Promise<Disk[]> {
    const temporary = [...this.runs.values()].filter((run) => run.state.path === undefined);
    return [...temporary, ...(await this.allKept())];
  }

  async allKept(): Promise<KeptDisk[]> {
    await this.searched;
    return [...this.kept.values()].sort((a, b) => a.path.localeCompare(b.path));
  }

  /** Also takes in a disk that the search does not find, such as one outside the workspace. */
  at(path: string): KeptDisk {
    const key = realPathOf(path);
    let disk = this.kept.get(key);
    if (!disk) {
      disk = new KeptDisk(path, this.worker, this.memory, (it) => this.changed.fire(it));
      this.kept.set(key, disk);
      this.timer ??= setTimeout(() => void this.poll(), POLL_MS);
      this.changed.fire(disk);
    }
    return disk;
  }

  /** The disk whose folder this is, if it is one. */
  async withUri(uri: vscode.Uri): Promise<Disk | undefined> {
    if (uri.scheme !== DISK_SCHEME) {
      return [...this.runs.values()].find((run) => run.uri.path === uri.path);
    }
    const file = uri.with({ scheme: 'file' });
    const stat = await vscode.workspace.fs.stat(file).then(undefined, () => undefined);
    return stat && stat.type & vscode.FileType.File ? this.at(file.fsPath) : undefined;
  }

  refresh(): void {
    this.searched = this.search();
    for (const disk of this.kept.values()) disk.refresh();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.watcher?.dispose();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async search(): Promise<void> {
    if (workspaceTrees().length === 0) return;
    if (!this.watcher) {
      this.watcher = vscode.workspace.createFileSystemWatcher(DISK_FILES, false, true, true);
      this.watcher.onDidCreate((uri) => this.takeIn(uri));
    }
    // Build folders, where disks live, are often excluded from the Explorer.
    const found = await vscode.workspace.findFiles(DISK_FILES, null, MOST_DISKS);
    for (const uri of found) this.takeIn(uri);
  }

  private takeIn(uri: vscode.Uri): void {
    if (uri.scheme === 'file' && this.kept.size < MOST_DISKS) this.at(uri.fsPath);
  }

  private async poll(): Promise<void> {
    for (const [key, disk] of this.kept) {
      if (disk.live || (await disk.poll().catch(() => true))) continue;
      this.kept.delete(key);
      disk.refresh();
    }
    this.timer = this.kept.size > 0 ? setTimeout(() => void this.poll(), POLL_MS) : undefined;
  }

  private follow(session: vscode.DebugSession, state: LiveDisk): void {
    if (this.runs.get(session.id)?.state.path !== state.path) this.forget(session);
    const run = this.runs.get(session.id) ?? new LiveRun(session, state);
    this.runs.set(session.id, run);
    run.state = state;
    const disk = state.path === undefined ? undefined : this.at(state.path);
    if (disk) disk.live = run;
    this.changed.fire(disk ?? run);
  }

  private forget(session: vscode.DebugSession): void {
    const run = this.runs.get(session.id);
    if (!run) return;
    this.runs.delete(session.id);
    const disk = [...this.kept.values()].find((candidate) => candidate.live === run);
    if (!disk) return this.changed.fire(run);
    disk.live = undefined;
    disk.refresh();
  }
}
