import type { Listing } from '../../pintos/disk/summary';

/** Asks for a `LiveDisk`. */
export const DISK_REQUEST = 'pintos/disk';
/** Takes `{ name }` and gives a `LiveFile`. */
export const DISK_FILE_REQUEST = 'pintos/diskFile';
/** Carries a `LiveDisk`, whenever it differs from the last one. */
export const DISK_CHANGED_EVENT = 'pintos/diskChanged';

/** The file system of a run, at the current point of its history. */
export interface LiveDisk extends Listing {
  /** The disk file that holds it. Absent for a temporary file system. */
  path?: string;
}

export interface LiveFile {
  base64: string;
}
