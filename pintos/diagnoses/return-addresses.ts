// Runs at every allocation, so it keeps one small rule for each call site and allocates little.
import { EBP, ESP } from '../../debug-info/activation';
import type { DebugInfo } from '../../debug-info/debug-info';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import type { Machine } from '../../emulator/machine';
import { pageStart, WORD } from '../kernel/layout';

/** Stand-ins for the two registers, so far apart that a result shows which one it came from. */
const PROBE_ESP = 0x10000000;
const PROBE_EBP = 0x20000000;
const MAX_FRAME_SIZE = 0x100000;

interface FrameRule {
  fromEbp: boolean;
  cfaOffset: number;
  /** Where the caller's ebp is saved, counted from the frame's CFA. */
  ebpOffset: number | undefined;
}

/** A quick walk of the running kernel stack, up to the nearest interrupt. It reads no names. */
export class ReturnAddresses {
  private readonly rules = new Map<number, FrameRule | null>();

  constructor(
    private readonly machine: Machine,
    private readonly info: DebugInfo,
  ) {}

  /** An address inside the current instruction of each frame, innermost first. */
  capture(limit: number): number[] {
    const addresses: number[] = [];
    this.walk((pc) => addresses.push(pc) < limit);
    return addresses;
  }

  /** Goes on while `visit` answers true. A frame's first argument lies at its `cfa`. */
  walk(visit: (pc: number, cfa: number) => boolean): void {
    const { registers, memory } = this.machine;
    let { eip: pc, esp, ebp } = registers;
    const page = pageStart(esp);
    for (;;) {
      const rule = this.ruleAt(pc);
      if (!rule) return;
      const cfa = (rule.fromEbp ? ebp : esp) + rule.cfaOffset;
      if (cfa <= esp || pageStart(cfa - WORD) !== page || !visit(pc, cfa)) return;
      if (rule.ebpOffset !== undefined) ebp = memory.readU32(cfa + rule.ebpOffset) ?? 0;
      const returnAddress = memory.readU32(cfa - WORD);
      if (!returnAddress) return;
      pc = returnAddress - 1;
      esp = cfa;
    }
  }

  private ruleAt(pc: number): FrameRule | null {
    let rule = this.rules.get(pc);
    if (rule === undefined) {
      if (!this.info.elf.containsCode(pc)) return null;
      this.rules.set(pc, (rule = this.probe(pc)));
    }
    return rule;
  }

  private probe(pc: number): FrameRule | null {
    try {
      const caller = this.info.unwind(pc, {
        register: (number) => (number === ESP ? PROBE_ESP : number === EBP ? PROBE_EBP : undefined),
        readMemory: (_address, length) => new Uint8Array(length),
      });
      if (!caller) return null;
      const fromEbp = caller.cfa >= PROBE_EBP;
      const cfaOffset = caller.cfa - (fromEbp ? PROBE_EBP : PROBE_ESP);
      if (cfaOffset < 0 || cfaOffset > MAX_FRAME_SIZE) return null;
      const slot = caller.savedAt[EBP];
      return { fromEbp, cfaOffset, ebpOffset: slot === undefined ? undefined : slot - caller.cfa };
    } catch (error) {
      if (error instanceof DebugInfoError) return null;
      throw error;
    }
  }
}
