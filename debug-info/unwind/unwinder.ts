import { CALLEE_SAVED, EIP, ESP, type FrameState } from '../activation';
import { RangeMap } from '../address-range';
import { unsignedFromBytes } from '../byte-reader';
import { cached } from '../collections';
import type { ElfFile } from '../elf/elf-file';
import { type FrameRules, type RegisterRule, rulesAt } from '../dwarf/call-frame-rules';
import { ADDRESS_SIZE } from '../dwarf/constants';
import { type FrameDescription, readFrameDescriptions } from '../dwarf/debug-frame';
import { evaluateNumber } from '../dwarf/expression';
import { CodeAnalysis, type FunctionCode } from './code-analysis';

export interface UnwoundFrame {
  /** The canonical frame address: the stack pointer before the call. */
  readonly cfa: number;
  readonly returnAddress: number | undefined;
  /** The caller's registers by DWARF number; undefined where the call lost them. */
  readonly registers: (number | undefined)[];
  /** The stack slots that hold them, for those that were pushed. */
  readonly savedAt: (number | undefined)[];
}

interface Recovered {
  value?: number;
  slot?: number;
}

/** Finds a function's caller from the unwind tables, or from its code where they fall short. */
export class Unwinder {
  private readonly tables = new Map<string, RangeMap<FrameDescription>>();
  private readonly rules = new Map<number, FrameRules | undefined>();
  private readonly analysis: CodeAnalysis;

  constructor(
    private readonly elf: ElfFile,
    functionAt: (address: number) => FunctionCode | undefined,
  ) {
    this.analysis = new CodeAnalysis(elf, functionAt);
  }

  callFrameAddress(pc: number, state: FrameState): number | undefined {
    const cfa = this.rulesFor(pc)?.cfa;
    if (!cfa) return undefined;
    if (cfa.expression) return evaluateNumber(cfa.expression, { state, origin: this.elf.name });
    const address = cfa.register < 0 ? undefined : offsetFrom(cfa, state);
    return cfa.indirect ? readSlot(address, state).value : address;
  }

  unwind(pc: number, state: FrameState): UnwoundFrame | undefined {
    const rules = this.rulesFor(pc);
    const cfa = this.callFrameAddress(pc, state);
    if (!rules || cfa === undefined) return undefined;
    const recovered = Array.from({ length: EIP + 1 }, (_, register): Recovered => {
      const rule = rules.registers[register];
      if (rule) return this.recover(rule, cfa, state);
      if (register === ESP) return { value: cfa };
      return CALLEE_SAVED.includes(register) ? { value: state.register(register) } : {};
    });
    return {
      cfa,
      returnAddress: recovered[EIP].value,
      registers: recovered.map(({ value }) => value),
      savedAt: recovered.map(({ slot }) => slot),
    };
  }

  private recover(rule: RegisterRule, cfa: number, state: FrameState): Recovered {
    const origin = this.elf.name;
    const savedIn = (slot: number | undefined): Recovered => readSlot(slot, state);
    switch (rule.kind) {
      case 'undefined':
        return {};
      case 'offset':
        return savedIn((cfa + rule.offset) >>> 0);
      case 'value-offset':
        return { value: (cfa + rule.offset) >>> 0 };
      case 'register':
        return { value: state.register(rule.register) };
      case 'register-offset':
        return savedIn(offsetFrom(rule, state));
      case 'expression':
        return savedIn(evaluateNumber(rule.expression, { state, origin }, cfa));
      case 'value-expression':
        return { value: evaluateNumber(rule.expression, { state, origin }, cfa) };
    }
  }

  private rulesFor(pc: number): FrameRules | undefined {
    return cached(this.rules, pc, () => {
      const description = this.table('.eh_frame').get(pc) ?? this.table('.debug_frame').get(pc);
      if (description?.common.returnAddressRegister !== EIP) return this.analysis.rulesAt(pc);
      const rules = rulesAt(description, pc);
      const mayBeOff = rules.cfa.register === ESP && this.analysis.hasInlineAssembly(pc);
      return (mayBeOff && this.analysis.rulesAt(pc)) || rules;
    });
  }

  private table(name: '.eh_frame' | '.debug_frame'): RangeMap<FrameDescription> {
    return cached(
      this.tables,
      name,
      () => new RangeMap(readFrameDescriptions(this.elf, name), (description) => [description]),
    );
  }
}

function offsetFrom(
  { register, offset }: { register: number; offset: number },
  state: FrameState,
): number | undefined {
  const base = state.register(register);
  return base === undefined ? undefined : (base + offset) >>> 0;
}

function readSlot(slot: number | undefined, state: FrameState): Recovered {
  const bytes = slot === undefined ? undefined : state.readMemory(slot, ADDRESS_SIZE);
  return bytes?.length === ADDRESS_SIZE ? { slot, value: Number(unsignedFromBytes(bytes)) } : {};
}
