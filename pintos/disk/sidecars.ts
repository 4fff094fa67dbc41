// Locks and half-written files lie beside the file that they belong to. Each one's name says which
// process made it, so that those of dead processes can be removed without racing the living.
import { readdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { errorCode } from './disk-error';

export type SidecarKind = 'lock' | 'part';

export interface Sidecar {
  path: string;
  kind: SidecarKind;
  pid: number;
  onThisHost: boolean;
}

const OWNER = /^(\w+)-(\d+)-(\d+)-\w+\.(lock|part)$/;
/** A process on another computer cannot be asked whether it lives. */
const FOREIGN_LIFETIME_MS = 24 * 60 * 60 * 1000;
const UNKNOWN_START = '0';
/** In /proc/PID/stat, counted from the field after the command's name. */
const STAT_FIELD = { state: 0, startTime: 19 };

/** Follows symbolic links, also to the folder of a file that does not exist yet. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const folder = dirname(resolve(path));
    return folder === resolve(path) ? folder : join(realPathOf(folder), basename(path));
  }
}

export function newSidecarPath(realPath: string, kind: SidecarKind): string {
  const nonce = Math.random().toString(36).slice(2, 8).padEnd(6, '0');
  const started = statusOf(process.pid)?.[STAT_FIELD.startTime] ?? UNKNOWN_START;
  const owner = `${thisHost()}-${process.pid}-${started}-${nonce}`;
  return join(dirname(realPath), `${prefixFor(realPath)}${owner}.${kind}`);
}

/** Removes the file's abandoned sidecars and returns the others. */
export function sweepSidecars(realPath: string): Sidecar[] {
  const folder = dirname(realPath);
  const prefix = prefixFor(realPath);
  const living: Sidecar[] = [];
  for (const name of readdirSync(folder)) {
    const match = name.startsWith(prefix) && OWNER.exec(name.slice(prefix.length));
    if (!match) continue;
    const [, host, pid, started, kind] = match;
    const path = join(folder, name);
    const onThisHost = host === thisHost();
    if (onThisHost ? isAlive(Number(pid), started) : isRecent(path)) {
      living.push({ path, kind: kind as SidecarKind, pid: Number(pid), onThisHost });
    } else {
      removeQuietly(path);
    }
  }
  return living;
}

export function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // Another user's leftover in a shared folder. It is ignored all the same.
  }
}

/** Leaves room for the owner within the 255 bytes that a file name may have. */
function prefixFor(realPath: string): string {
  return `.${[...basename(realPath)].slice(0, 48).join('')}.`;
}

function thisHost(): string {
  return hostname().replace(/\W/g, '').slice(-20) || 'host';
}

function isRecent(path: string): boolean {
  const modified = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - modified < FOREIGN_LIFETIME_MS;
}

function isAlive(pid: number, started: string): boolean {
  const status = statusOf(pid);
  if (status) {
    // The start time tells a process from a later one that got the same number.
    const same = started === UNKNOWN_START || status[STAT_FIELD.startTime] === started;
    return same && status[STAT_FIELD.state] !== 'Z';
  }
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Only Linux has it. */
function statusOf(pid: number): string[] | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
    return text.slice(text.lastIndexOf(')') + 2).split(' ');
  } catch {
    return undefined;
  }
}
