import type { Cpu } from '../cpu/cpu';
import { Decoder } from '../cpu/decoder';
import { CpuException, generalProtection } from '../cpu/exception';
import type { Instruction } from '../cpu/instruction';
import { ENDS_BLOCK } from '../cpu/instructions/handlers';
import { Area, Page } from '../layout';
import type { Mmu } from '../memory/mmu';
import { Guard } from '../memory/physical-memory';
import { ObserverList } from '../observer';
import { Block } from './block';
import { InstructionMemo, MEMO_BYTES } from './instruction-memo';

const MAX_BLOCK_INSTRUCTIONS = 32;
/** A guest that runs through all its data as code must not exhaust the host. */
const MAX_CACHED_INSTRUCTIONS = 250_000;

interface CodePage {
  blocks: Set<Block>;
  /** The physical addresses between which its instructions lie. */
  start: number;
  end: number;
}

/** Decoded blocks by physical address, so that they outlive a switch of address space. */
export class BlockCache {
  readonly newCodeObservers = new ObserverList<(linear: number, length: number) => void>();
  isHookSite: (linear: number) => boolean = () => false;
  private readonly mmu: Mmu;
  private readonly blocks = new Map<number, Block>();
  private readonly pages = new Map<number, CodePage>();
  private readonly decoder = new Decoder((linear) => this.fetchByte(linear));
  private readonly memo = new InstructionMemo();
  private instructionCount = 0;
  /** The block being decoded. */
  private start = 0;
  private startPhysical = 0;
  private mayLeavePage = false;

  constructor(private readonly cpu: Cpu) {
    this.mmu = cpu.mmu;
    this.mmu.onCodeWritten = (physical, length) => {
      const frame = physical >>> Page.Shift;
      const page = this.pages.get(frame);
      const missesCode = page && (physical >= page.end || physical + length <= page.start);
      // Code that nobody has mapped is not worth slowing the writes around it for.
      if (!missesCode || !this.mmu.tlb.holdsCodeIn(frame)) this.dropFrame(frame);
    };
  }

  /** The block at an address, if it can be had with no side effect. */
  peek(linear: number): Block | undefined {
    const block = this.blocks.get(this.mmu.knownCodeAddress(linear));
    if (block?.linear !== linear || block.codeSize !== this.cpu.segments.codeSize) return undefined;
    if (block.secondPage < 0) return block;
    const secondPage = this.mmu.knownCodeAddress(nextPage(linear));
    return secondPage === block.secondPage ? block : undefined;
  }

  /** The block at an address; faults if its first instruction cannot be fetched. */
  fetch(linear: number): Block {
    const physical = this.mmu.codeAddress(linear);
    const old = this.blocks.get(physical);
    if (old?.linear === linear && old.codeSize === this.cpu.segments.codeSize) {
      if (old.secondPage < 0) return old;
      if (old.secondPage === this.mmu.codeAddress(nextPage(linear))) return old;
    }
    if (old && this.blocks.has(physical)) this.dropBlock(old);
    if (this.instructionCount > MAX_CACHED_INSTRUCTIONS) this.dropAll();
    const block = this.decode(linear, physical);
    this.add(block);
    for (const callback of this.newCodeObservers.items) callback(linear >>> 0, block.length);
    return block;
  }

  /** Drops the blocks that cover a linear address in any address space. */
  dropAt(linear: number): void {
    for (const block of this.blocks.values()) {
      if ((linear - block.linear) >>> 0 < block.length) this.dropBlock(block);
    }
  }

  dropFrame(frame: number): void {
    this.pages.get(frame)?.blocks.forEach((block) => this.dropBlock(block));
    this.pages.delete(frame);
    this.mmu.memory.guards[frame] &= ~Guard.Code;
  }

  dropAll(): void {
    for (const frame of this.pages.keys()) this.dropFrame(frame);
  }

  private decode(linear: number, physical: number): Block {
    const { codeSize } = this.cpu.segments;
    const room = Page.Size - (linear & Page.OffsetMask);
    this.start = linear;
    this.startPhysical = physical;
    this.mayLeavePage = true;
    let last = this.instructionAt(0, codeSize);
    const instructions: Instruction[] = [last];
    let length = last.length;
    this.mayLeavePage = false;
    while (length < room && instructions.length < MAX_BLOCK_INSTRUCTIONS) {
      const address = (linear + length) | 0;
      if (ENDS_BLOCK.has(last.operation) || this.isHookSite(address)) break;
      try {
        last = this.instructionAt(length, codeSize);
      } catch (error) {
        // The instruction starts a block of its own, and faults there if it must.
        if (error instanceof CpuException) break;
        throw error;
      }
      instructions.push(last);
      length += last.length;
    }
    const block = new Block(linear, physical, codeSize, instructions, length);
    block.hookSite = this.isHookSite(linear);
    if (length > room) block.secondPage = this.mmu.codeAddress(nextPage(linear));
    return block;
  }

  /** At a distance from the start of the block being decoded. */
  private instructionAt(offset: number, codeSize: number): Instruction {
    const linear = (this.start + offset) | 0;
    if (codeSize !== 4 || (linear & Page.OffsetMask) > Page.Size - MEMO_BYTES) {
      return this.decoder.decode(linear, codeSize);
    }
    const { view } = this.mmu.memory;
    const host = Area.Ram + this.startPhysical + offset;
    const low = view.getInt32(host, true);
    const high = view.getInt32(host + 4, true);
    let instruction = this.memo.find(low, high);
    if (!instruction) this.memo.add(low, high, (instruction = this.decoder.decode(linear, 4)));
    return instruction;
  }

  private fetchByte(linear: number): number {
    let physical = this.startPhysical + ((linear - this.start) | 0);
    if ((linear ^ this.start) >>> Page.Shift) {
      if (!this.mayLeavePage) throw generalProtection();
      physical = this.mmu.codeAddress(linear);
    }
    return this.mmu.memory.bytes[Area.Ram + physical];
  }

  private add(block: Block): void {
    const inFirst = Math.min(block.length, Page.Size - (block.linear & Page.OffsetMask));
    this.blocks.set(block.physical, block);
    this.instructionCount += block.instructions.length;
    this.addToPage(block, block.physical, inFirst);
    if (block.secondPage >= 0) this.addToPage(block, block.secondPage, block.length - inFirst);
  }

  private addToPage(block: Block, start: number, length: number): void {
    const frame = start >>> Page.Shift;
    let page = this.pages.get(frame);
    if (!page) {
      this.pages.set(frame, (page = { blocks: new Set(), start, end: start }));
      this.mmu.tlb.guard(frame, Guard.Code);
    }
    page.blocks.add(block);
    page.start = Math.min(page.start, start);
    page.end = Math.max(page.end, start + length);
  }

  private dropBlock(block: Block): void {
    this.blocks.delete(block.physical);
    this.instructionCount -= block.instructions.length;
    this.pages.get(block.physical >>> Page.Shift)?.blocks.delete(block);
    if (block.secondPage >= 0)
      this.pages.get(block.secondPage >>> Page.Shift)?.blocks.delete(block);
    block.dropTranslations();
  }
}

export function nextPage(linear: number): number {
  return ((linear | Page.OffsetMask) + 1) | 0;
}
