import * as vscode from 'vscode';
import {
  DISK_FILE_REQUEST,
  type LiveDisk,
  type LiveFile,
} from '../../debug-adapter/disks/live-disk-protocol';
import { NAME_MAX } from '../../pintos/disk/names';
import type { DiskSummary } from '../../pintos/disk/summary';
import { messageOf, UserError } from '../../pintos/user-error';
import { type Disk, TEMPORARY_SCHEME } from './disk';

/** The file system of a debug session, at the point of history where that stands. */
export class LiveRun implements Disk {
  readonly name = 'Temporary disk';
  readonly uri: vscode.Uri;

  constructor(
    readonly session: vscode.DebugSession,
    public state: LiveDisk,
  ) {
    this.uri = vscode.Uri.from({ scheme: TEMPORARY_SCHEME, path: `/${session.id}/${this.name}` });
  }

  get place(): string {
    return this.session.name;
  }

  summary(): Promise<DiskSummary> {
    const { files, refusal, usage } = this.state;
    const size = usage?.totalBytes ?? 0;
    return Promise.resolve({ files, refusal, usage, size, longestName: NAME_MAX });
  }

  async read(name: string): Promise<Uint8Array> {
    try {
      const { base64 } = (await this.session.customRequest(DISK_FILE_REQUEST, {
        name,
      })) as LiveFile;
      return Buffer.from(base64, 'base64');
    } catch (error) {
      throw new UserError(messageOf(error));
    }
  }
}
