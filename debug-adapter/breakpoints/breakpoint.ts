import type { MemoryTarget } from './memory-watcher';

export type Place =
  | { kind: 'line'; path: string; line: number }
  /** `name` may start with a program's name or `kernel`, and a colon. */
  | { kind: 'function'; name: string }
  /** A user address belongs to one program; without symbols, to any. */
  | { kind: 'instruction'; address: number; program?: string }
  | { kind: 'data'; target: MemoryTarget; access: 'read' | 'write' | 'readWrite'; boot: number }
  /** What the client sent names no place. */
  | { kind: 'invalid'; message: string };

/** What the user asked for. It outlives a restart. */
export interface BreakpointSpec {
  id: number;
  place: Place;
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

export interface BreakpointStatus {
  id: number;
  verified: boolean;
  /** Unverified, but a program that starts later may still have the place. */
  pending?: boolean;
  message?: string;
  path?: string;
  line?: number;
  address?: number;
}

/** A breakpoint at work in one run. */
export interface Breakpoint {
  readonly status: BreakpointStatus;
  dispose(): void;
}
