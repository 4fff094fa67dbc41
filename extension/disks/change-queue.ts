import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import * as vscode from 'vscode';
import { DiskError } from '../../pintos/disk/disk-error';
import type { DiskChange } from '../../pintos/disk/disk-file';
import { replaceFile } from '../../pintos/disk/replace-file';
import { counted } from '../../pintos/disk/sizes';
import { messageOf } from '../../pintos/user-error';
import { plainText, showError } from '../workspace/commands';
import type { Disk } from './disk';
import type { DiskStore } from './disk-store';
import type { KeptDisk } from './kept-disk';

export interface WaitingChange {
  path: string;
  changes: DiskChange[];
  /** Why it was refused when its turn came. It stays, because it may hold the only copy of an edit. */
  refusal?: string;
}

const RETRY_MS = 1000;
const STATUS_MS = 5000;

/** A running kernel caches its free map, so changes to its disk wait here until the run ends. */
export class ChangeQueue {
  private entries: WaitingChange[] = [];
  private readonly draining = new Set<KeptDisk>();

  /** `savedAt` is a file that keeps the waiting changes if the window closes first. */
  constructor(
    private readonly store: DiskStore,
    private readonly savedAt: string | undefined,
  ) {
    store.onDidChange((disk) => {
      const next = this.nextFor(disk);
      if (next) void this.drain(store.at(next.path));
    });
    this.restore();
  }

  waitingFor(disk: Disk): WaitingChange[] {
    return this.entries.filter((entry) => 'path' in disk && entry.path === disk.path);
  }

  /** What an editor has saved under this name that is not on the disk yet. */
  waitingBytes(disk: Disk, name: string): Uint8Array | undefined {
    return this.waitingFor(disk)
      .flatMap((entry) => (entry.refusal ? [] : entry.changes))
      .flatMap((change) => (change.kind === 'put' && change.name === name ? [change.bytes] : []))
      .at(-1);
  }

  /** Makes the changes now if the disk is free, and otherwise says that they wait. */
  async submit(disk: KeptDisk, changes: DiskChange[]): Promise<void> {
    if (!this.nextFor(disk) && (await this.attempt(disk, changes))) return;
    this.update(disk, [...this.entries, { path: disk.path, changes }]);
    void vscode.window.showInformationMessage(
      plainText(
        `${disk.name} is in use. "${describeChanges(changes)}" waits for the end of the run.`,
      ),
    );
  }

  cancel(entry: WaitingChange): void {
    const others = this.entries.filter((other) => other !== entry);
    this.update(this.store.at(entry.path), others);
  }

  retry(entry: WaitingChange): void {
    entry.refusal = undefined;
    this.update(this.store.at(entry.path), this.entries);
  }

  private nextFor(disk: Disk): WaitingChange | undefined {
    return this.waitingFor(disk).find((entry) => !entry.refusal);
  }

  /** False if the disk is in use. */
  private async attempt(disk: KeptDisk, changes: DiskChange[]): Promise<boolean> {
    if (disk.live) return false;
    try {
      await disk.change(changes);
      return true;
    } catch (error) {
      if (error instanceof DiskError && error.problem === 'in-use') return false;
      throw error;
    }
  }

  private async drain(disk: KeptDisk): Promise<void> {
    if (this.draining.has(disk)) return;
    this.draining.add(disk);
    for (let entry = this.nextFor(disk); entry; entry = this.nextFor(disk)) {
      const what = describeChanges(entry.changes);
      try {
        if (!(await this.attempt(disk, entry.changes))) {
          await sleep(RETRY_MS);
          continue;
        }
        this.cancel(entry);
        vscode.window.setStatusBarMessage(`${disk.name}: ${what}: done`, STATUS_MS);
      } catch (error) {
        entry.refusal = messageOf(error);
        this.update(disk, this.entries);
        showError(error);
      }
    }
    this.draining.delete(disk);
  }

  private update(disk: KeptDisk, entries: WaitingChange[]): void {
    this.entries = entries;
    disk.refresh();
    if (!this.savedAt) return;
    try {
      mkdirSync(dirname(this.savedAt), { recursive: true });
      if (entries.length > 0) replaceFile(this.savedAt, serialize(entries));
      else rmSync(this.savedAt, { force: true });
    } catch (error) {
      showError(error);
    }
  }

  /** The disks may have changed since, so these wait for the user's word. */
  private restore(): void {
    try {
      if (this.savedAt) this.entries = deserialize(readFileSync(this.savedAt)) as WaitingChange[];
    } catch {
      return;
    }
    if (this.entries.length === 0) return;
    for (const entry of this.entries) entry.refusal = 'The window closed before the run ended.';
    const disks = [...new Set(this.entries.map((entry) => basename(entry.path)))].join(', ');
    void vscode.window.showWarningMessage(
      plainText(
        `The window closed with ${counted(this.entries.length, 'change')} to ${disks} still waiting. ` +
          'Retry or cancel in the Pintos Disk view.',
      ),
    );
  }
}

export function describeChanges(changes: DiskChange[]): string {
  const text = changes.map(describeChange).join(', ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function describeChange(change: DiskChange): string {
  switch (change.kind) {
    case 'put':
      return `put ${change.name}`;
    case 'remove':
      return `delete ${change.name}`;
    case 'rename':
      return `rename ${change.from} to ${change.to}`;
    default:
      return change.kind;
  }
}
