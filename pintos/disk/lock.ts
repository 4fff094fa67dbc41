// One writer at a time. A writer first leaves its claim and then looks for others, so of two that
// arrive together at least one sees the other. Nobody ever removes a living writer's claim.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pause } from '../pause';
import { DiskError, hostError } from './disk-error';
import { newSidecarPath, realPathOf, removeQuietly, type Sidecar, sweepSidecars } from './sidecars';

export interface DiskLock {
  release(): void;
}

export interface DiskHolder {
  pid: number;
  /** Completes "in use by …". */
  purpose: string;
}

/** Two writers that saw each other both step back, and try again after different pauses. */
const ATTEMPTS = 5;
const LONGEST_PAUSE_MS = 20;

const heldClaims = new Set<string>();

export function lockDisk(path: string, purpose: string): DiskLock {
  const realPath = realPathOf(path);
  for (let attempt = 1; ; attempt++) {
    const claim = newSidecarPath(realPath, 'lock');
    let rival: Sidecar | undefined;
    try {
      writeFileSync(claim, purpose, { flag: 'wx' });
      rival = claimsOn(realPath).find((other) => other.path !== claim);
    } catch (error) {
      removeQuietly(claim);
      throw hostError(error, path, 'write');
    }
    if (!rival) return hold(claim);
    removeQuietly(claim);
    if (attempt === ATTEMPTS) throw inUse(path, rival);
    pause(Math.random() * LONGEST_PAUSE_MS);
  }
}

export function diskHolder(path: string): DiskHolder | undefined {
  try {
    const [claim] = claimsOn(realPathOf(path));
    return claim && { pid: claim.pid, purpose: purposeOf(claim) };
  } catch {
    return undefined;
  }
}

function claimsOn(realPath: string): Sidecar[] {
  return sweepSidecars(realPath).filter((sidecar) => sidecar.kind === 'lock');
}

function hold(claim: string): DiskLock {
  if (heldClaims.size === 0) process.on('exit', releaseAll);
  heldClaims.add(claim);
  return {
    release: () => {
      if (heldClaims.delete(claim)) removeQuietly(claim);
      if (heldClaims.size === 0) process.off('exit', releaseAll);
    },
  };
}

function releaseAll(): void {
  for (const claim of heldClaims) removeQuietly(claim);
}

function purposeOf(claim: Sidecar): string {
  const unknown = 'another program';
  try {
    return /^[ -~]{1,80}$/.exec(readFileSync(claim.path, 'latin1'))?.[0] ?? unknown;
  } catch {
    return unknown;
  }
}

function inUse(path: string, rival: Sidecar): DiskError {
  const start = `${basename(path)} is in use by ${purposeOf(rival)}`;
  return new DiskError(
    'in-use',
    rival.onThisHost
      ? `${start} (process ${rival.pid}). Stop it or let it end, then try again.`
      : `${start} on another computer. If that has ended, delete ${rival.path} and try again.`,
  );
}
