import { type AddressRange, lastAtOrBefore, rangesContain } from '../address-range';
import { unsignedFromBytes } from '../byte-reader';
import { cached } from '../collections';
import type { FrameRules } from '../dwarf/call-frame-rules';
import type { ElfFile } from '../elf/elf-file';
import { decodeInstruction, flowOf, type Instruction } from './instruction';
import {
  afterAdjusting,
  afterInstruction,
  AT_ENTRY,
  rulesFrom,
  type StackState,
} from './stack-state';

const MAX_INSTRUCTIONS = 100_000;
const MAX_CASES = 4096;
/** `int` and `pushf`: a compiler emits neither. */
const HAND_WRITTEN_OPCODES = [0xcd, 0x9c];

export interface FunctionCode {
  readonly entry: number;
  readonly ranges: readonly AddressRange[];
}

type Visit = readonly [address: number, state: StackState];

interface Analysis {
  /** The instructions that can be reached, by address. */
  readonly visits: readonly Visit[];
  readonly hasInlineAssembly: boolean;
}

/**
 * Works out a compiled function's unwind rules from its instructions. A linker script may discard
 * the tables, and then even the function's own variables cannot be found without this.
 */
export class CodeAnalysis {
  private readonly analyses = new Map<number, Analysis>();
  private readonly poppedByCallee = new Map<number, number | undefined>();

  constructor(
    private readonly elf: ElfFile,
    private readonly functionAt: (address: number) => FunctionCode | undefined,
  ) {}

  rulesAt(pc: number): FrameRules | undefined {
    const visits = this.analysisAt(pc)?.visits ?? [];
    const index = lastAtOrBefore(visits, pc, ([address]) => address);
    if (index < 0 || pc >= (this.decode(visits[index][0])?.end ?? 0)) return undefined;
    return rulesFrom(visits[index][1]);
  }

  /** Unwind tables do not describe what inline assembly pushes. */
  hasInlineAssembly(pc: number): boolean {
    return this.analysisAt(pc)?.hasInlineAssembly ?? false;
  }

  private analysisAt(pc: number): Analysis | undefined {
    const code = this.functionAt(pc);
    return code && cached(this.analyses, code.entry, () => this.analyse(code));
  }

  private decode(address: number): Instruction | undefined {
    return decodeInstruction((start, length) => this.elf.read(start, length), address);
  }

  private instructionsOf({ ranges }: FunctionCode): Map<number, Instruction> {
    const instructions = new Map<number, Instruction>();
    for (const { start, end } of ranges) {
      for (let address = start; address < end && instructions.size < MAX_INSTRUCTIONS;) {
        const instruction = this.decode(address);
        if (!instruction) break;
        instructions.set(address, instruction);
        address = instruction.end;
      }
    }
    return instructions;
  }

  /** Compilers keep the stack the same on all paths to an instruction, so the first one decides. */
  private analyse(code: FunctionCode): Analysis {
    const instructions = this.instructionsOf(code);
    const states = new Map<number, StackState>();
    const certain: Visit[] = [[code.entry, AT_ENTRY]];
    // What follows a call may belong to another path, if the call never returns.
    const afterCalls: Visit[] = [];
    let computedJump: StackState | undefined;
    const unvisited = instructions.keys();
    const nextCase = (): Visit | undefined => {
      if (!computedJump) return undefined;
      for (let next = unvisited.next(); !next.done; next = unvisited.next()) {
        if (!states.has(next.value)) return [next.value, computedJump];
      }
      return undefined;
    };

    for (let visit; (visit = certain.pop() ?? afterCalls.pop() ?? nextCase());) {
      const [address, state] = visit;
      const instruction = instructions.get(address);
      if (!instruction || states.has(address)) continue;
      states.set(address, state);
      const { end } = instruction;
      const flow = flowOf(instruction);
      if (flow.kind === 'next') certain.push([end, afterInstruction(state, instruction)]);
      if (flow.kind === 'branch') certain.push([flow.target ?? end, state], [end, state]);
      if (flow.kind === 'jump') {
        const targets = flow.target === undefined ? this.casesOf(instruction, code) : [flow.target];
        for (const target of targets) certain.push([target, state]);
        const isTailCall = state.esp?.offset === AT_ENTRY.esp?.offset;
        if (targets.length === 0 && !(isTailCall && computedJump)) computedJump = state;
      }
      if (flow.kind === 'call') {
        // Position-independent code calls the next instruction, to push its address.
        const popped = flow.target === end ? -4 : this.poppedBy(flow.target);
        if (popped !== undefined) afterCalls.push([end, afterAdjusting(state, popped)]);
      }
    }
    return {
      visits: [...states].sort(([a], [b]) => a - b),
      hasInlineAssembly: [...instructions.values()].some(({ opcode }) =>
        HAND_WRITTEN_OPCODES.includes(opcode),
      ),
    };
  }

  /** The targets of a `switch` that jumps through a table of addresses. */
  private casesOf({ memory }: Instruction, { ranges }: FunctionCode): number[] {
    const targets: number[] = [];
    if (!memory?.indexed || memory.base !== undefined) return targets;
    for (let entry = memory.displacement >>> 0; targets.length < MAX_CASES; entry += 4) {
      const target = Number(unsignedFromBytes(this.elf.read(entry, 4)));
      if (!rangesContain(ranges, target)) break;
      targets.push(target);
    }
    return targets;
  }

  /** A function that returns a structure pops its hidden argument. Undefined: it never returns. */
  private poppedBy(target: number | undefined): number | undefined {
    const callee = target === undefined ? undefined : this.functionAt(target);
    if (!callee) return 0;
    return cached(this.poppedByCallee, callee.entry, () => {
      const instructions = this.instructionsOf(callee);
      const flows = Array.from(instructions.values(), flowOf);
      const returning = flows.find((flow) => flow.kind === 'return');
      if (returning) return returning.popped;
      const isWhole = callee.ranges.every(({ end }) =>
        [...instructions.values()].some((one) => one.end === end),
      );
      const leaves = flows.some(
        (flow) =>
          (flow.kind === 'jump' || flow.kind === 'branch') && !instructions.has(flow.target ?? -1),
      );
      return leaves || !isWhole ? 0 : undefined;
    });
  }
}
