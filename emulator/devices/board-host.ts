import type { Clock } from '../clock';
import type { DiskImage } from '../disk-image';

export type PortSize = 1 | 2 | 4;

export type BoardStop =
  | { kind: 'power-off'; port: number; value: number }
  | { kind: 'reset' }
  | { kind: 'boot-failure'; message: string };

/** The registers that carry a BIOS call's arguments and results. Segments are real-mode values. */
export interface BiosCpu {
  general(index: number): number;
  setGeneral(index: number, value: number): void;
  readonly ds: number;
  readonly es: number;
  readonly ss: number;
  readonly protectedMode: boolean;
}

/** What the devices need from the machine around them. */
export interface BoardHost {
  clock: Clock;
  memoryBytes: number;
  disks: (DiskImage | undefined)[];
  seed: number | undefined;
  /** Unix seconds at power-on. */
  bootTime: number;
  /** The first megabyte is all plain RAM, VGA text and ROM included. */
  readPhysical(physical: number, length: number): Uint8Array;
  writePhysical(physical: number, bytes: Uint8Array): void;
  serialOutput(byte: number): void;
  stop(reason: BoardStop): void;
  /** Ends the run on a limit of ours. */
  unsupported(what: string): never;
  cpu: BiosCpu;
}

/** Drives one input of the interrupt controllers. */
export type InterruptLine = (level: boolean) => void;
