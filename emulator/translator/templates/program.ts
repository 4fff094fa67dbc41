import type { Block, Translation } from '../../code/block';
import { nextPage } from '../../code/block-cache';
import { type Instruction, Operand } from '../../cpu/instruction';
import { tlbEntryFor } from '../../layout';
import { emitterFor } from '../emitters/emitters';
import { usesPort } from '../port-calls';
import type { Region } from '../region-table';
import { formOf, Special } from './forms';
import { Field, Header, KEPT_TARGETS, slotAddress } from './layout';
import type { ProgramStore } from './program-store';

const MAX_LIKELY_TARGETS = 16;

function formFor(instruction: Instruction, stepping: boolean): number {
  const { operation } = instruction;
  if (stepping && (operation === 'movs' || operation === 'stos' || usesPort(instruction))) {
    return Special.Decline;
  }
  if (instruction.form < 0) {
    const isTranslated = usesPort(instruction) || emitterFor(instruction, 0);
    instruction.form = isTranslated ? formOf(instruction) : Special.Decline;
  }
  return instruction.form;
}

function placeOf(operand: Operand, size: number, record: number): number {
  if (operand >= Operand.Memory) return record + Field.Immediate;
  return size === 1 ? (operand & 3) * 4 + (operand >> 2) : operand * 4;
}

/** A block as the templates run it, with its count of runs. */
export class Program implements Translation {
  readonly address: number;
  readonly size: number;
  /** Whether the dispatcher may come here. Only the executor can call a hook. */
  chained: boolean;
  avoidsStackWindows = false;
  private ownRegion: Region | undefined = undefined;
  private readonly words: Int32Array;
  /** Where its targets are kept, or 0. */
  private readonly targets: number;

  constructor(
    private readonly store: ProgramStore,
    readonly block: Block,
    readonly stepping: boolean,
  ) {
    const count = stepping ? 1 : block.instructions.length;
    const { operation } = block.instructions[count - 1];
    const recordsEnd = Header.Size + (count + (block.secondPage < 0 ? 1 : 2)) * Field.Size;
    const isIndirect = operation === 'jmpIndirect' || operation === 'callIndirect';
    this.words = store.words;
    this.chained = !block.hookSite;
    this.size = recordsEnd + (isIndirect ? KEPT_TARGETS * 4 : 0);
    this.address = store.allocate(this);
    this.targets = isIndirect ? this.address + recordsEnd : 0;
    this.set(Header.Linear, block.linear);
    this.set(Header.TlbEntry, tlbEntryFor(block.linear, block.physical));
    this.set(Header.Stepping, stepping ? 1 : 0);
    this.writeRecords(count);
  }

  get runs(): number {
    return this.words[(this.address + Header.Runs) >> 2];
  }

  /** Whether the templates decline its first instruction. */
  get isEmpty(): boolean {
    return this.words[(this.address + Header.Steps) >> 2] === 0;
  }

  get isHot(): boolean {
    return this.runs === this.words[(this.address + Header.HotAt) >> 2];
  }

  /** The count wraps, so -1 stands for "hardly ever". */
  becomeHotIn(runs: number): void {
    this.set(Header.HotAt, this.runs + runs);
  }

  get region(): Region | undefined {
    return this.ownRegion;
  }

  set region(region: Region | undefined) {
    this.ownRegion = region;
    this.set(Header.Region, region?.index ?? 0);
    this.becomeHotIn(region ? -1 : this.store.threshold);
  }

  /** Where its indirect branch has gone lately, the commonest first. */
  likelyTargets(): number[] {
    const counts = new Map<number, number>();
    for (let at = 0; this.targets !== 0 && at < KEPT_TARGETS; at++) {
      const target = this.words[(this.targets >> 2) + at];
      if (target !== 0) counts.set(target, (counts.get(target) ?? 0) + 1);
    }
    const commonest = [...counts].sort((first, second) => second[1] - first[1]);
    return commonest.slice(0, MAX_LIKELY_TARGETS).map(([target]) => target);
  }

  takeSlot(): void {
    if (this.chained) this.words[this.slot] = this.address;
  }

  drop(): void {
    this.ownRegion?.drop();
    if (this.words[this.slot] === this.address) this.words[this.slot] = 0;
    if (this.stepping) this.block.singleStep = undefined;
    else this.block.program = undefined;
    this.store.release(this);
  }

  private get slot(): number {
    return slotAddress(this.block.physical, this.stepping) >> 2;
  }

  private set(field: Header, value: number): void {
    this.words[(this.address + field) >> 2] = value;
  }

  private writeRecords(count: number): void {
    const { words, block } = this;
    const first = this.address + Header.Size + (block.secondPage < 0 ? 0 : Field.Size);
    let eip = block.linear;
    let steps = 0;
    for (; steps < count; steps++) {
      const instruction = block.instructions[steps];
      const form = formFor(instruction, this.stepping);
      if (form === (Special.Decline as number)) break;
      writeRecord(words, first + steps * Field.Size, instruction, form, eip);
      eip = (eip + instruction.length) | 0;
    }
    const last = first + steps * Field.Size;
    words[last >> 2] = steps === count ? Special.End : Special.Decline;
    words[(last + Field.Eip) >> 2] = eip;
    for (let at = 0; at < steps; at++) {
      words[(first + at * Field.Size + Field.StepsLeft) >> 2] = steps - at;
    }
    this.set(Header.Steps, steps);
    if (block.secondPage >= 0) this.writeSecondPageCheck(this.address + Header.Size, steps);
  }

  private writeSecondPageCheck(record: number, steps: number): void {
    const { words, block } = this;
    const page = nextPage(block.linear);
    words[record >> 2] = Special.CheckSecondPage;
    words[(record + Field.Displacement) >> 2] = page;
    words[(record + Field.Immediate) >> 2] = tlbEntryFor(page, block.secondPage);
    words[(record + Field.Eip) >> 2] = block.linear;
    words[(record + Field.StepsLeft) >> 2] = steps;
  }
}

function writeRecord(
  words: Int32Array,
  record: number,
  instruction: Instruction,
  form: number,
  eip: number,
): void {
  const { operation, size, base, index, scale, immediate } = instruction;
  const isRelative = operation === 'jcc' || operation === 'jmp' || operation === 'call';
  const sourceSize = operation === 'movzx' || operation === 'movsx' ? instruction.variant : size;
  words[record >> 2] = form | ((base * 4) << 8) | ((index * 4) << 16) | (scale << 24);
  words[(record + Field.Displacement) >> 2] = instruction.displacement;
  words[(record + Field.Immediate) >> 2] = immediate + (isRelative ? eip + instruction.length : 0);
  words[(record + Field.Target) >> 2] = placeOf(instruction.target, size, record);
  words[(record + Field.Source) >> 2] = placeOf(instruction.source, sourceSize, record);
  words[(record + Field.Third) >> 2] = placeOf(instruction.third, size, record);
  words[(record + Field.Eip) >> 2] = eip;
}
