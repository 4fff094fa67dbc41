import { DWARF_REGISTERS, EIP, ESP, type FrameState } from '../activation';
import { RangeMap } from '../address-range';
import { ByteReader } from '../byte-reader';
import { cached } from '../collections';
import type { ElfFile } from '../elf/elf-file';
import { type FrameRules, type RegisterRule, rulesAt } from './call-frame-rules';
import { ADDRESS_SIZE } from './constants';
import { type FrameDescription, readFrameDescriptions } from './debug-frame';
import { evaluateNumber } from './expression';

const CALLEE_SAVED = (['ebx', 'ebp', 'esi', 'edi'] as const).map((name) =>
  DWARF_REGISTERS.indexOf(name),
);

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

/** Finds a function's caller from the unwind tables. */
export class Unwinder {
  private readonly tables = new Map<string, RangeMap<FrameDescription>>();
  private readonly rules = new Map<number, FrameRules>();

  constructor(private readonly elf: ElfFile) {}

  callFrameAddress(pc: number, state: FrameState): number | undefined {
    const cfa = this.rulesFor(pc)?.cfa;
    if (!cfa) return undefined;
    if (cfa.expression) return evaluateNumber(cfa.expression, { state, origin: this.elf.name });
    const base = cfa.register < 0 ? undefined : state.register(cfa.register);
    return base === undefined ? undefined : (base + cfa.offset) >>> 0;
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
    const savedIn = (slot: number | undefined): Recovered => {
      const bytes = slot === undefined ? undefined : state.readMemory(slot, ADDRESS_SIZE);
      if (bytes?.length !== ADDRESS_SIZE) return {};
      return { slot, value: new ByteReader(bytes, origin).u32() };
    };
    switch (rule.kind) {
      case 'undefined':
        return {};
      case 'offset':
        return savedIn((cfa + rule.offset) >>> 0);
      case 'value-offset':
        return { value: (cfa + rule.offset) >>> 0 };
      case 'register':
        return { value: state.register(rule.register) };
      case 'expression':
        return savedIn(evaluateNumber(rule.expression, { state, origin }, cfa));
      case 'value-expression':
        return { value: evaluateNumber(rule.expression, { state, origin }, cfa) };
    }
  }

  private rulesFor(pc: number): FrameRules | undefined {
    const known = this.rules.get(pc);
    if (known) return known;
    const description = this.table('.eh_frame').get(pc) ?? this.table('.debug_frame').get(pc);
    if (description?.common.returnAddressRegister !== EIP) return undefined;
    return cached(this.rules, pc, () => rulesAt(description, pc));
  }

  private table(name: '.eh_frame' | '.debug_frame'): RangeMap<FrameDescription> {
    return cached(
      this.tables,
      name,
      () => new RangeMap(readFrameDescriptions(this.elf, name), (description) => [description]),
    );
  }
}
