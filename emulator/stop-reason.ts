import type { BoardStop } from './devices/board-host';

export interface Interrupt {
  vector: number;
  source: 'hardware' | 'software' | 'exception';
  errorCode?: number;
  /** The instruction that faulted, that asked for the interrupt, or that was to run next. */
  eip: number;
  returnEip: number;
  cpl: number;
  /** CR2, for a page fault. */
  faultAddress?: number;
}

/** The machine never runs again after one of these, unless a snapshot is restored. */
export type FinalStop =
  | BoardStop
  | { kind: 'triple-fault'; chain: Interrupt[] }
  /** The emulator's limit, not the guest's fault. */
  | { kind: 'unsupported'; address: number; bytes: Uint8Array; message: string };

export type StopReason =
  | FinalStop
  /** It ran as far as it was asked to. */
  | { kind: 'limit' }
  /** An observer asked for the stop. */
  | { kind: 'requested' }
  /** Halted with no alarm set: only input can wake it. */
  | { kind: 'waiting' }
  /** Halted, or in a loop that changes nothing, with interrupts off. */
  | { kind: 'frozen' };
