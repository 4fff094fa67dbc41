import { Area, Page } from '../layout';

const WASM_PAGE_SIZE = 0x10000;

/** Reasons why a write to a frame must take the slow path. */
export const enum Guard {
  /** It holds decoded instructions. */
  Code = 1,
  /** It is a page directory or page table that the TLB relies on. */
  PageTable = 2,
  /** It has not changed since the last snapshot. */
  Clean = 4,
}

/** One item for each frame; a frame that was never written has none. */
export type FrameCopies = readonly (Uint8Array | undefined)[];

/** Guest RAM, inside the memory that layout.ts describes. */
export class PhysicalMemory {
  readonly wasm: WebAssembly.Memory;
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** RAM is followed by one frame of zeros that stands for every address beyond it. */
  readonly frameCount: number;
  /** From a byte of RAM to its shadow byte, which has a bit for each watch that covers it. */
  readonly shadowDistance: number;
  readonly guards: Uint8Array;
  private copies: FrameCopies;

  constructor(readonly size: number) {
    this.frameCount = size >>> Page.Shift;
    this.shadowDistance = size + Page.Size;
    const pages = Math.ceil((Area.Ram + 2 * this.shadowDistance + 8) / WASM_PAGE_SIZE);
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.words = new Int32Array(this.wasm.buffer);
    this.bytes = new Uint8Array(this.wasm.buffer);
    this.view = new DataView(this.wasm.buffer);
    this.guards = new Uint8Array(this.frameCount + 1).fill(Guard.Clean);
    this.copies = new Array<undefined>(this.frameCount).fill(undefined);
  }

  /** Folds addresses beyond RAM into the frame of zeros. */
  clamp(physical: number): number {
    return physical >>> 0 < this.size ? physical : this.size + (physical & Page.OffsetMask);
  }

  /** Reads an aligned word. */
  word(physical: number): number {
    return this.words[(Area.Ram + this.clamp(physical)) >> 2];
  }

  read(physical: number, length: number): Uint8Array {
    const copy = new Uint8Array(length);
    const end = Math.min(physical + length, this.size);
    if (physical < end) copy.set(this.bytes.subarray(Area.Ram + physical, Area.Ram + end));
    return copy;
  }

  /** Copies only the frames that changed. The caller must then empty the TLB of writable pages. */
  save(): FrameCopies {
    this.copies = this.copies.map((copy, frame) =>
      this.guards[frame] & Guard.Clean ? copy : this.read(frame << Page.Shift, Page.Size),
    );
    this.markClean();
    return this.copies;
  }

  /** Tells `changed` of each frame before it is replaced. The caller must then empty the TLB. */
  restore(copies: FrameCopies, changed: (frame: number) => void): void {
    copies.forEach((copy, frame) => {
      if (this.guards[frame] & Guard.Clean && copy === this.copies[frame]) return;
      changed(frame);
      const start = Area.Ram + (frame << Page.Shift);
      if (copy) this.bytes.set(copy, start);
      else this.bytes.fill(0, start, start + Page.Size);
    });
    this.copies = copies;
    this.markClean();
  }

  private markClean(): void {
    for (let frame = 0; frame < this.frameCount; frame++) this.guards[frame] |= Guard.Clean;
  }
}
