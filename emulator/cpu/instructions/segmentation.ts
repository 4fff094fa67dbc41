import { Segment, Word } from '../../layout';
import type { Cpu } from '../cpu';
import {
  Attribute,
  type Descriptor,
  findDescriptor,
  markDescriptor,
  Selector,
  SystemType,
} from '../descriptors';
import { CpuException, generalProtection, Unsupported, Vector } from '../exception';
import { setZero } from '../flags';
import { type Handler, type Instruction, Operand } from '../instruction';
import { readFarPointer } from './far-branches';

const TYPES_WITH_LIMIT = [
  SystemType.Tss16,
  SystemType.Ldt,
  SystemType.BusyTss16,
  SystemType.Tss,
  SystemType.BusyTss,
];
const TYPES_WITH_RIGHTS = [
  ...TYPES_WITH_LIMIT,
  SystemType.CallGate16,
  SystemType.TaskGate,
  SystemType.CallGate,
];

function requireValid(valid: boolean): void {
  if (!valid) throw new CpuException(Vector.InvalidOpcode);
}

/** A register takes the full operand size; memory always takes a word. */
export function storeWord(cpu: Cpu, instruction: Instruction, value: number): void {
  cpu.writeTarget(instruction, instruction.target === Operand.Memory ? 2 : instruction.size, value);
}

function loadSegment(cpu: Cpu, segment: Segment, selector: number): void {
  cpu.segments.load(segment, selector & 0xffff);
  if (segment !== Segment.Ss) return;
  cpu.shadowInterrupts();
  cpu.trapSuppressed = true;
}

function storeTable(base: Word, limit: Word): Handler {
  return (cpu, instruction) => {
    const linear = cpu.address(instruction, 6, true);
    cpu.mmu.prepareWrite(linear, 6);
    cpu.mmu.write(linear, 2, cpu.state[limit]);
    cpu.mmu.write((linear + 2) | 0, 4, cpu.state[base]);
  };
}

function loadTable(base: Word, limit: Word): Handler {
  return (cpu, instruction) => {
    cpu.requireRingZero();
    const linear = cpu.address(instruction, 6, false);
    const newLimit = cpu.mmu.read(linear, 2) & 0xffff;
    cpu.state[base] = cpu.mmu.read((linear + 2) | 0, 4) & (instruction.size === 2 ? 0xffffff : -1);
    cpu.state[limit] = newLimit;
  };
}

function storeSystemSegment(segment: Segment): Handler {
  return (cpu, instruction) => {
    requireValid(cpu.segments.protectedMode);
    storeWord(cpu, instruction, cpu.segments.selector(segment));
  };
}

function loadSystemSegment(segment: Segment, type: SystemType): Handler {
  return (cpu, instruction) => {
    requireValid(cpu.segments.protectedMode);
    cpu.requireRingZero();
    const selector = cpu.read(instruction, instruction.target, 2) & 0xffff;
    const identity = selector & Selector.Identity;
    if (segment === Segment.Ldt && identity === 0) {
      cpu.segments.set(segment, selector, 0, 0, 0);
      return;
    }
    const descriptor = selector & Selector.Local ? undefined : findDescriptor(cpu.mmu, selector);
    if (segment === Segment.Task && descriptor?.type === SystemType.Tss16) {
      throw new Unsupported('a 16-bit TSS');
    }
    if (descriptor?.type !== type) throw generalProtection(identity);
    if (!descriptor.present) throw new CpuException(Vector.SegmentNotPresent, identity);
    if (segment === Segment.Task) markDescriptor(cpu.mmu, descriptor, Attribute.ReadWrite);
    cpu.segments.install(segment, selector, descriptor);
  };
}

/** Sets ZF if a selector is visible and acceptable, and then loads `result` if there is one. */
function inspect(
  accepts: (descriptor: Descriptor) => boolean,
  result?: (descriptor: Descriptor) => number,
): Handler {
  return (cpu, instruction) => {
    requireValid(cpu.segments.protectedMode);
    const { target, source, size } = instruction;
    const selector = cpu.read(instruction, result ? source : target, 2) & 0xffff;
    const descriptor = findDescriptor(cpu.mmu, selector);
    const valid =
      descriptor !== undefined &&
      descriptor.isVisibleFrom(cpu.state[Word.Cpl], selector) &&
      accepts(descriptor);
    setZero(cpu.state, valid);
    if (valid && result) cpu.setRegister(target, size, result(descriptor));
  };
}

export const SEGMENTATION = {
  sgdt: storeTable(Word.GdtBase, Word.GdtLimit),
  sidt: storeTable(Word.IdtBase, Word.IdtLimit),
  lgdt: loadTable(Word.GdtBase, Word.GdtLimit),
  lidt: loadTable(Word.IdtBase, Word.IdtLimit),
  sldt: storeSystemSegment(Segment.Ldt),
  str: storeSystemSegment(Segment.Task),
  lldt: loadSystemSegment(Segment.Ldt, SystemType.Ldt),
  ltr: loadSystemSegment(Segment.Task, SystemType.Tss),
  verr: inspect((descriptor) => descriptor.isReadable),
  verw: inspect((descriptor) => descriptor.isWritable),

  lar: inspect(
    (descriptor) =>
      descriptor.has(Attribute.NotSystem) || TYPES_WITH_RIGHTS.includes(descriptor.type),
    (descriptor) => descriptor.high & Attribute.All,
  ),

  lsl: inspect(
    (descriptor) =>
      descriptor.has(Attribute.NotSystem) || TYPES_WITH_LIMIT.includes(descriptor.type),
    (descriptor) => descriptor.limit,
  ),

  movFromSegment(cpu, instruction): void {
    requireValid(instruction.variant <= Segment.Gs);
    storeWord(cpu, instruction, cpu.segments.selector(instruction.variant));
  },

  movToSegment(cpu, instruction): void {
    const segment: Segment = instruction.variant;
    requireValid(segment <= Segment.Gs && segment !== Segment.Cs);
    loadSegment(cpu, segment, cpu.read(instruction, instruction.target, 2));
  },

  pushSegment(cpu, { variant, size }): void {
    cpu.push(cpu.segments.selector(variant), size);
  },

  popSegment(cpu, { variant, size }): void {
    // The pop is from the old stack, even where it loads SS.
    const mask = cpu.segments.stackMask;
    const esp = cpu.state[Word.Esp];
    loadSegment(cpu, variant, cpu.readStack(0, size));
    cpu.state[Word.Esp] = (esp & ~mask) | ((esp + size) & mask);
  },

  loadFarPointer(cpu, instruction): void {
    const [selector, offset] = readFarPointer(cpu, instruction);
    cpu.segments.load(instruction.variant, selector);
    cpu.setRegister(instruction.target, instruction.size, offset);
  },

  arpl(cpu, instruction): void {
    requireValid(cpu.segments.protectedMode);
    const selector = cpu.readForUpdate(instruction, 2);
    const rpl = cpu.state[instruction.source] & Selector.Rpl;
    const raised = (selector & Selector.Rpl) < rpl;
    if (raised) cpu.writeTarget(instruction, 2, (selector & ~Selector.Rpl) | rpl);
    setZero(cpu.state, raised);
  },
} satisfies Record<string, Handler>;
