import type { ChangeQueue } from './change-queue';
import type { DiskStore } from './disk-store';

/** What every part of the disk explorer works with. */
export interface Explorer {
  store: DiskStore;
  queue: ChangeQueue;
}
