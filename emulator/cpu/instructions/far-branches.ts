// Transfers that load CS: Intel SDM volume 2, CALL, JMP, RET, INT n and IRET.
import { Segment, SegmentField, Word } from '../../layout';
import { Flag } from '../control-bits';
import type { Cpu } from '../cpu';
import { type Descriptor, findDescriptor, Selector, SystemType } from '../descriptors';
import { CpuException, generalProtection, Unsupported, Vector } from '../exception';
import { overflowFlag } from '../flags';
import { type Handler, type Instruction, Operand, zeroExtend } from '../instruction';

const GATES_AND_TASKS = [
  SystemType.CallGate,
  SystemType.CallGate16,
  SystemType.TaskGate,
  SystemType.Tss,
  SystemType.Tss16,
];

export function readFarPointer(cpu: Cpu, instruction: Instruction): [number, number] {
  const { size } = instruction;
  const linear = cpu.address(instruction, size + 2, false);
  const offset = cpu.mmu.read(linear, size);
  return [cpu.mmu.read((linear + size) | 0, 2) & 0xffff, offset];
}

/** Checks that code may run at `eip` in a segment, at privilege level `cpl`. */
function checkCode(
  cpu: Cpu,
  code: Descriptor | undefined,
  selector: number,
  eip: number,
  cpl: number,
): asserts code is Descriptor {
  if (!code?.isCode || (code.isConforming ? code.dpl > cpl : code.dpl !== cpl)) {
    throw generalProtection(selector & Selector.Identity);
  }
  cpu.segments.accept(selector, code, Vector.SegmentNotPresent);
  if (eip >>> 0 > code.limit >>> 0) throw generalProtection();
}

function transfer(isCall: boolean): Handler {
  return (cpu, instruction) => {
    const { segments } = cpu;
    const { size } = instruction;
    const cpl = cpu.state[Word.Cpl];
    const [selector, offset] =
      instruction.target === Operand.Memory
        ? readFarPointer(cpu, instruction)
        : [instruction.secondImmediate, instruction.immediate];
    const eip = zeroExtend(offset, size) | 0;
    let code: Descriptor | undefined;
    if (segments.protectedMode) {
      code = findDescriptor(cpu.mmu, selector);
      if (code && !code.isVisibleFrom(cpl, selector)) code = undefined;
      if (code && GATES_AND_TASKS.includes(code.type)) {
        throw new Unsupported('a call gate or task switch');
      }
      checkCode(cpu, code, selector, eip, cpl);
    }
    if (isCall) {
      cpu.writeStack(-size, size, segments.selector(Segment.Cs));
      cpu.writeStack(-2 * size, size, cpu.nextEip);
      cpu.moveStack(-2 * size);
    }
    if (code) segments.installCode(selector, code, cpl);
    else segments.load(Segment.Cs, selector);
    cpu.nextEip = eip;
  };
}

/** Any program can set NT. With no task to go back to, that is its fault and not our limit. */
function returnToTask({ mmu, segments }: Cpu): never {
  const link = mmu.readSystem(segments.field(Segment.Task, SegmentField.Base)) & 0xffff;
  const type = link & Selector.Local ? undefined : findDescriptor(mmu, link)?.type;
  if (type === SystemType.BusyTss || type === SystemType.BusyTss16) {
    throw new Unsupported('a task switch');
  }
  throw new CpuException(Vector.InvalidTss, link & Selector.Identity);
}

/** `frameSize` counts the bytes up to where an outer ring's ESP and SS would lie. */
function returnFar(cpu: Cpu, instruction: Instruction, frameSize: number, eflags?: number): void {
  const { segments, state } = cpu;
  const { size } = instruction;
  const eip = zeroExtend(cpu.readStack(0, size), size) | 0;
  const selector = cpu.readStack(size, size) & 0xffff;
  if (!segments.protectedMode) {
    if (eflags !== undefined) cpu.loadEflags(eflags, size);
    cpu.moveStack(frameSize);
    segments.load(Segment.Cs, selector);
    cpu.nextEip = eip;
    return;
  }
  const cpl = selector & Selector.Rpl;
  const code = cpl < state[Word.Cpl] ? undefined : findDescriptor(cpu.mmu, selector);
  checkCode(cpu, code, selector, eip, cpl);
  const outward = cpl > state[Word.Cpl];
  if (outward) {
    const esp = zeroExtend(cpu.readStack(frameSize, size), size);
    const stackSelector = cpu.readStack(frameSize + size, size) & 0xffff;
    const stack = segments.findStack(stackSelector, cpl, Vector.GeneralProtection);
    segments.install(Segment.Ss, stackSelector, stack);
    cpu.setStackPointer(esp + instruction.immediate);
  } else {
    cpu.moveStack(frameSize);
  }
  if (eflags !== undefined) cpu.loadEflags(eflags, size);
  segments.installCode(selector, code, cpl);
  if (outward) segments.dropPrivileged();
  cpu.nextEip = eip;
}

function softwareInterrupt(cpu: Cpu, vector: number): void {
  cpu.interrupts.raise(vector, 'software', cpu.nextEip);
}

export const FAR_BRANCHES = {
  jmpFar: transfer(false),
  callFar: transfer(true),

  retFar(cpu, instruction): void {
    returnFar(cpu, instruction, 2 * instruction.size + instruction.immediate);
  },

  iret(cpu, instruction): void {
    const { state } = cpu;
    const { size } = instruction;
    const wasKernel = state[Word.Cpl] === 0;
    const { protectedMode } = cpu.segments;
    if (protectedMode && state[Word.ControlFlags] & Flag.NestedTask) returnToTask(cpu);
    // EIP is popped first, so a fault names its address.
    cpu.readStack(0, size);
    const eflags = cpu.readStack(2 * size, size);
    if (protectedMode && wasKernel && size === 4 && eflags & Flag.Virtual8086) {
      throw new Unsupported('virtual-8086 mode, which the flags popped by this IRET ask for');
    }
    returnFar(cpu, instruction, 3 * size, eflags);
    if (wasKernel && state[Word.Cpl] === 3 && state[Word.UserEntryObservers] > 0) {
      state[Word.Eip] = cpu.nextEip;
      cpu.needsAttention = true;
      for (const callback of cpu.interrupts.userEntryObservers.items) callback();
    }
  },

  int(cpu, instruction): void {
    softwareInterrupt(cpu, instruction.immediate);
  },

  int1(cpu): void {
    cpu.interrupts.raise(Vector.Debug, 'exception', cpu.nextEip);
  },

  int3(cpu): void {
    softwareInterrupt(cpu, Vector.Breakpoint);
  },

  into(cpu): void {
    if (overflowFlag(cpu.state)) softwareInterrupt(cpu, Vector.Overflow);
  },

  bound(cpu, instruction): void {
    const { size } = instruction;
    const linear = cpu.address(instruction, 2 * size, false);
    const index = cpu.register(instruction.target, size);
    const lowest = cpu.mmu.read(linear, size);
    const highest = cpu.mmu.read((linear + size) | 0, size);
    if (index < lowest || index > highest) throw new CpuException(Vector.BoundRange);
  },
} satisfies Record<string, Handler>;
