import type { ClockState } from './clock';
import type { FpuState } from './cpu/x87/fpu';
import type { BoardState } from './devices/board';
import { SECTOR_SIZE } from './disk-image';
import { Page } from './layout';
import type { FrameCopies } from './memory/physical-memory';
import type { FinalStop } from './stop-reason';
import type { DiskVersion } from './versioned-disk';

/** All of a machine's state. It shares unchanged pages and sectors with the snapshot before it. */
export interface Snapshot {
  position: number;
  cpu: Int32Array;
  fpu: FpuState | undefined;
  frames: FrameCopies;
  disks: (DiskVersion | undefined)[];
  board: BoardState;
  clock: ClockState;
  finalStop: FinalStop | undefined;
}

/** Estimates of what the JavaScript engine spends. */
const enum Bytes {
  Devices = 8192,
  Reference = 8,
  ArrayHeader = 200,
  MapEntry = 40,
}

/** The host memory that a snapshot takes beyond what it shares with another. */
export function bytesBeyond(snapshot: Snapshot, other: Snapshot | undefined): number {
  const { frames, disks } = snapshot;
  let bytes = Bytes.Devices + frames.length * Bytes.Reference;
  for (let frame = 0; frame < frames.length; frame++) {
    if (frames[frame] !== other?.frames[frame]) bytes += Page.Size + Bytes.ArrayHeader;
  }
  disks.forEach((version, disk) => {
    const shared = other?.disks[disk];
    if (!version || version === shared) return;
    bytes += version.size * Bytes.MapEntry;
    version.forEach((copy, sector) => {
      if (copy !== shared?.get(sector)) bytes += SECTOR_SIZE + Bytes.ArrayHeader;
    });
  });
  return bytes;
}
