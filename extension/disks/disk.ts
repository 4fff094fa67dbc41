import * as vscode from 'vscode';
import type { DiskSummary, ListedFile } from '../../pintos/disk/summary';

export const DISK_VIEW = 'pintos.disk';
/** Files on a disk file. The path is the disk's own, with the file's name after it. */
export const DISK_SCHEME = 'pintos-disk';
/** Files on the temporary disk of a run. */
export const TEMPORARY_SCHEME = 'pintos-temporary-disk';

/** A disk as the editor sees it: a folder of files. */
export interface Disk {
  readonly uri: vscode.Uri;
  readonly name: string;
  /** Where it is, in a few words. */
  readonly place: string;
  /** The debug session that is running on it. */
  readonly session: vscode.DebugSession | undefined;
  summary(): Promise<DiskSummary>;
  read(name: string): Promise<Uint8Array>;
}

export interface FileOnDisk {
  disk: Disk;
  file: ListedFile;
}

/** A guest may name a file `../x`. In a URI it must stay one harmless step. */
export function uriOfFile(disk: Disk, name: string): vscode.Uri {
  const step = name.replace(/[%/\\]|^\.(?=\.?$)/g, (character) => {
    return `%${character.charCodeAt(0).toString(16)}`;
  });
  return disk.uri.with({ path: `${disk.uri.path}/${step}` });
}

export function splitFileUri(uri: vscode.Uri): { folder: vscode.Uri; name: string } {
  const slash = uri.path.lastIndexOf('/');
  const name = uri.path
    .slice(slash + 1)
    .replace(/%(25|2e|2f|5c)/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return { folder: uri.with({ path: uri.path.slice(0, slash) }), name };
}
