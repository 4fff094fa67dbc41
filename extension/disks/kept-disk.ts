import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import type { DiskChange } from '../../pintos/disk/disk-file';
import type { KernelChoice } from '../../pintos/disk/file-system';
import { NAME_MAX } from '../../pintos/disk/names';
import type { DiskSummary } from '../../pintos/disk/summary';
import { messageOf } from '../../pintos/user-error';
import { type Disk, DISK_SCHEME } from './disk';
import type { DiskWorkerClient } from './disk-worker-client';
import type { LiveRun } from './live-run';

export function kernelChoice(): KernelChoice {
  return { neverBoot: !vscode.workspace.isTrusted };
}

/** A disk image in a host file. */
export class KeptDisk implements Disk {
  readonly uri: vscode.Uri;
  readonly name: string;
  /** While set, the files are those of the run. */
  live?: LiveRun;
  private stored?: Promise<DiskSummary>;
  private related: string[] = [];
  private fingerprint?: string;
  private changesUnderWay = 0;
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    readonly path: string,
    private readonly worker: DiskWorkerClient,
    private readonly memory: vscode.Memento,
    private readonly onChange: (disk: KeptDisk) => void,
  ) {
    this.uri = vscode.Uri.file(path).with({ scheme: DISK_SCHEME });
    this.name = basename(path);
  }

  get place(): string {
    const folder = dirname(vscode.workspace.asRelativePath(this.path));
    return folder === '.' ? '' : folder;
  }

  get session(): vscode.DebugSession | undefined {
    return this.live?.session;
  }

  async summary(): Promise<DiskSummary> {
    const stored = await (this.stored ??= this.load().catch(unreadable));
    if (!this.live) return stored;
    const { files, refusal, usage } = this.live.state;
    return { ...stored, files, refusal, usage };
  }

  read(name: string): Promise<Uint8Array> {
    return (
      this.live?.read(name) ?? this.worker.call('readFromDisk', this.path, name, kernelChoice())
    );
  }

  /** Takes its turn after the editor's earlier changes to this disk. */
  change(changes: DiskChange[]): Promise<void> {
    this.changesUnderWay++;
    const done = this.lastChange
      .then(() => this.worker.call('changeDisk', this.path, changes, kernelChoice()))
      .finally(() => this.changesUnderWay--)
      .then(() => this.refresh());
    this.lastChange = done.catch(() => undefined);
    return done;
  }

  /** Remembers where files were put from, to tell later whether they are stale. */
  async rememberOrigins(origins: Record<string, string>): Promise<void> {
    await this.memory.update(this.originsKey, { ...this.origins, ...origins });
  }

  refresh(): void {
    this.stored = undefined;
    this.onChange(this);
  }

  /** Notices changes from outside. Gives false once the file is gone. */
  async poll(): Promise<boolean> {
    const fingerprint = await this.worker.call('fingerprint', this.path, this.related);
    if (fingerprint && fingerprint !== this.fingerprint && this.changesUnderWay === 0) {
      this.fingerprint = fingerprint;
      this.refresh();
    }
    return fingerprint !== undefined;
  }

  private get originsKey(): string {
    return `pintos.disk.origins:${this.path}`;
  }

  private get origins(): Record<string, string> {
    return this.memory.get(this.originsKey, {});
  }

  private async load(): Promise<DiskSummary> {
    // Taken first, so that a change during the reading is noticed by the next poll.
    this.fingerprint = await this.worker.call('fingerprint', this.path, this.related);
    const options = { ...kernelChoice(), origins: this.origins };
    const summary = await this.worker.call('summarizeDisk', this.path, options);
    const kernel = join(summary.kernel ?? dirname(this.path), 'kernel.o');
    this.related = [kernel, ...summary.files.flatMap((file) => file.hostBuild ?? [])];
    return summary;
  }
}

/** One disk that cannot be read must not take the whole view with it. */
function unreadable(error: unknown): DiskSummary {
  const refusal = { problem: 'host' as const, message: messageOf(error) };
  return { size: 0, files: [], longestName: NAME_MAX, refusal };
}
