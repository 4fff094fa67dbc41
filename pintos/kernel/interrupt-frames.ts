import { offsetOf, type StructType } from '../../debug-info/c-type';
import type { DebugInfo } from '../../debug-info/debug-info';
import type { Machine } from '../../emulator/machine';
import { hex, PAGE_SIZE, Vector } from './layout';

/** The stock layout, one word each, for a kernel that has no debug information. */
// prettier-ignore
const STOCK_MEMBERS = [
  'edi', 'esi', 'ebp', 'esp_dummy', 'ebx', 'edx', 'ecx', 'eax', 'gs', 'fs', 'es', 'ds',
  'vec_no', 'error_code', 'frame_pointer', 'eip', 'cs', 'eflags', 'esp', 'ss',
] as const;
export type InterruptFrameMember = (typeof STOCK_MEMBERS)[number];

const SEGMENT_MEMBERS = new Set(['gs', 'fs', 'es', 'ds', 'cs', 'ss']);

const VECTOR_NAMES: Record<number, string> = {
  0x00: 'Divide error',
  0x01: 'Single-step trap',
  0x03: 'Breakpoint instruction',
  0x04: 'Overflow',
  0x05: 'Bound range exceeded',
  0x06: 'Invalid opcode',
  0x07: 'Floating point not available',
  0x08: 'Double fault',
  0x0a: 'Invalid TSS',
  0x0b: 'Segment not present',
  0x0c: 'Stack fault',
  0x0d: 'General protection fault',
  0x0e: 'Page fault',
  0x10: 'Floating-point error',
  0x20: 'Timer',
  0x21: 'Keyboard',
  0x24: 'Serial port',
  0x2e: 'Disk',
  0x2f: 'Disk',
};

export function interruptName(vector: number): string {
  if (vector === Vector.syscall) return 'System call (int 0x30)';
  const name = VECTOR_NAMES[vector];
  return name ? `${name} (interrupt ${hex(vector, 2)})` : `Interrupt ${hex(vector, 2)}`;
}

/** Reads `struct intr_frame` as this kernel lays it out. */
export class InterruptFrames {
  private readonly offsets = new Map<InterruptFrameMember, number>();

  constructor(
    private readonly machine: Machine,
    private readonly info: DebugInfo,
  ) {}

  get type(): StructType | undefined {
    return this.info.struct('intr_frame');
  }

  get size(): number {
    return this.offsetOf('ss') + 4;
  }

  offsetOf(member: InterruptFrameMember): number {
    let offset = this.offsets.get(member);
    if (offset === undefined) {
      offset = (this.type && offsetOf(this.type, member)) ?? 4 * STOCK_MEMBERS.indexOf(member);
      this.offsets.set(member, offset);
    }
    return offset;
  }

  read(frame: number, member: InterruptFrameMember): number | undefined {
    const word = this.machine.memory.readU32((frame + this.offsetOf(member)) >>> 0);
    return word !== undefined && SEGMENT_MEMBERS.has(member) ? word & 0xffff : word;
  }

  /** An interrupt from ring 3 builds its frame at the very top of the thread's kernel stack. */
  ofUserEntry(threadAddress: number): number {
    return threadAddress + PAGE_SIZE - this.size;
  }
}
