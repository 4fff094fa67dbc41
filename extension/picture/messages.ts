import type { AddressWalk, Picture } from '../../pintos/picture/picture';

export type ToPage =
  | { kind: 'picture'; picture: Picture }
  /** The machine is running, or gone. The last picture stays, dimmed, under this sentence. */
  | { kind: 'stale'; reason: string }
  | { kind: 'walk'; walk: AddressWalk }
  | { kind: 'no-walk'; reason: string };

export type FromPage =
  | { kind: 'ready' }
  | { kind: 'thread'; tid: number }
  /** A number, or a C expression that gives an address. */
  | { kind: 'walk'; address: string };
