import { Area, Page, Word } from '../layout';
import type { Observer } from '../observer';
import { forEachPage } from './page-walk';
import type { PhysicalMemory } from './physical-memory';
import type { Tlb } from './tlb';

export interface MemoryAccess {
  physical: number;
  linear: number;
  size: number;
  write: boolean;
}

export type WatchKind = 'read' | 'write' | 'access';

/** A set of watched bytes of physical memory. */
export interface MemoryWatch extends Observer {
  add(physical: number, length: number): void;
  remove(physical: number, length: number): void;
  clear(): void;
}

/** One for each bit of a shadow byte. */
const MAX_WATCHES = 8;
const EVERY_BYTE = 0x01010101;

export class Watches {
  /** Whether any byte was ever watched. Only then does translated code look at the shadow. */
  inUse = false;
  onFirstUse: () => void = () => {};
  private readonly callbacks = new Map<number, (access: MemoryAccess) => void>();
  /** For each frame, the bits that are set in any of its shadow bytes. */
  private readonly bitsOfFrame: Uint8Array;
  private readonly shadow: number;

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly tlb: Tlb,
  ) {
    this.bitsOfFrame = new Uint8Array(memory.frameCount + 1);
    this.shadow = Area.Ram + memory.shadowDistance;
  }

  create(kind: WatchKind, callback: (access: MemoryAccess) => void): MemoryWatch {
    let bit = 1;
    while (this.callbacks.has(bit)) bit <<= 1;
    if (bit >> MAX_WATCHES) throw new RangeError(`At most ${MAX_WATCHES} watches can be open.`);
    const { words } = this.memory;
    this.callbacks.set(bit, callback);
    if (kind !== 'write') words[Word.ReadWatches] |= bit * EVERY_BYTE;
    if (kind !== 'read') words[Word.WriteWatches] |= bit * EVERY_BYTE;
    const clear = (): void => this.mark(0, this.memory.size, bit, false);
    return {
      add: (physical, length) => this.mark(physical, length, bit, true),
      remove: (physical, length) => this.mark(physical, length, bit, false),
      clear,
      dispose: () => {
        clear();
        this.callbacks.delete(bit);
        words[Word.ReadWatches] &= ~(bit * EVERY_BYTE);
        words[Word.WriteWatches] &= ~(bit * EVERY_BYTE);
        bit = 0;
      },
    };
  }

  /** A write counts any watch, since translated code also reads through a writable entry. */
  covers(frame: number, write: boolean): boolean {
    return (this.bitsOfFrame[frame] & (write ? -1 : this.bitsFor(false))) !== 0;
  }

  /** Returns whether any callback was called. The access lies within one frame. */
  report(linear: number, physical: number, size: number, write: boolean): boolean {
    const bits = this.hitBy(physical, size, write);
    if (bits === 0) return false;
    const access = { physical, linear: linear >>> 0, size, write };
    for (const [bit, callback] of this.callbacks) if (bits & bit) callback(access);
    return true;
  }

  /** The bits of the watches that an access would call. */
  hitBy(physical: number, size: number, write: boolean): number {
    const { bytes } = this.memory;
    let bits = 0;
    for (let at = this.shadow + physical, end = at + size; at < end; at++) bits |= bytes[at];
    return bits & this.bitsFor(write);
  }

  private bitsFor(write: boolean): number {
    return this.memory.words[write ? Word.WriteWatches : Word.ReadWatches];
  }

  private mark(start: number, length: number, bit: number, watched: boolean): void {
    if (watched && !this.inUse) {
      this.inUse = true;
      this.onFirstUse();
    }
    forEachPage(start, Math.min(length, this.memory.size - start), (physical, _offset, count) => {
      const frame = physical >>> Page.Shift;
      const wasWatched = (this.bitsOfFrame[frame] & bit) !== 0;
      if (!watched && !wasWatched) return;
      this.markShadow(this.shadow + physical, count, bit, watched);
      if (wasWatched === (watched || this.anyMarked(frame, bit))) return;
      this.bitsOfFrame[frame] ^= bit;
      this.tlb.dropFrame(frame);
    });
  }

  private markShadow(start: number, count: number, bit: number, watched: boolean): void {
    const { bytes, words } = this.memory;
    const bits = Math.imul(bit, EVERY_BYTE);
    const set = watched ? bits : 0;
    for (let at = start, end = start + count; at < end;) {
      if ((at & 3) === 0 && at + 4 <= end) {
        words[at >> 2] = (words[at >> 2] & ~bits) | set;
        at += 4;
      } else {
        bytes[at] = (bytes[at] & ~bits) | set;
        at++;
      }
    }
  }

  private anyMarked(frame: number, bit: number): boolean {
    const { words } = this.memory;
    const bits = Math.imul(bit, EVERY_BYTE);
    const first = (this.shadow + (frame << Page.Shift)) >> 2;
    for (let at = first + Page.Size / 4 - 1; at >= first; at--) if (words[at] & bits) return true;
    return false;
  }
}
