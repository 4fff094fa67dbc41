import type { DebugInfo } from '../../debug-info/debug-info';
import type { Variable } from '../../debug-info/dwarf/variable';
import { Register } from '../../pintos/kernel/layout';
import type { CodeFrame, InterruptEntry, StackEntry } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';
import type { FrameContext } from '../values/frame-context';
import type { EntryValues } from './entry-values';
import { intactSlotOf } from './intact-parameters';

const SEGMENTS = ['cs', 'ss', 'ds', 'es', 'fs', 'gs'] as const;
const CONTROLS = ['cr0', 'cr2', 'cr4'] as const;
/** A condition needs its own frame, and at most its caller's for an entry value. */
const FRAMES_FOR_CONDITIONS = 2;

function isOneOf<T extends string>(names: readonly T[], name: string): name is T {
  return (names as readonly string[]).includes(name);
}

/** One frame of one thread, through which variables are read and written. */
export class Frame implements FrameContext {
  readonly entry: CodeFrame;
  readonly modules: DebugInfo[];
  /** How often the machine was changed through this frame. */
  edits = 0;

  /** Without `entryValues`, as inside an observer, history is not consulted. */
  constructor(
    private readonly debuggee: Debuggee,
    readonly stack: StackEntry[],
    readonly index: number,
    private readonly entryValues?: EntryValues,
  ) {
    const { kernel } = debuggee;
    this.entry = stack[index] as CodeFrame;
    const program = kernel.processes.of(this.entry.pageDirectory)?.program?.info;
    const modules = [this.entry.module, kernel.info, program];
    this.modules = [...new Set(modules.filter((module) => module !== undefined))];
  }

  get pc(): number {
    return this.entry.lookupPc;
  }

  get inlineDepth(): number {
    return this.entry.inlineDepth;
  }

  get threadAddress(): number | undefined {
    return this.debuggee.kernel.threads.current() && this.entry.thread;
  }

  /** The interrupt that this frame handles, or else the one that suspended it. */
  get interrupt(): InterruptEntry | undefined {
    const handled = this.stack.slice(this.index).find((entry) => entry.kind === 'interrupt');
    return handled ?? this.suspendedBy;
  }

  register(name: string): number | undefined {
    const { machine, kernel } = this.debuggee;
    if (Object.hasOwn(Register, name)) return this.entry.registers[indexOfRegister(name)];
    if (name === 'cr3') return this.isRunning ? machine.registers.cr3 : this.entry.pageDirectory;
    if (isOneOf(CONTROLS, name)) return machine.registers[name];
    if (name !== 'eflags' && !isOneOf(SEGMENTS, name)) return undefined;
    if (name === 'eflags' && this.entry.pc !== this.entry.lookupPc) return undefined;
    const interrupt = this.suspendedBy;
    if (!interrupt) return this.isRunning ? machine.registers[name] : undefined;
    if (interrupt.address === undefined || (name === 'ss' && !interrupt.fromUser)) return undefined;
    return kernel.interruptFrames.read(interrupt.address, name);
  }

  setRegister(name: string, value: number): boolean {
    const { machine, history } = this.debuggee;
    this.edits++;
    const isLive = this.isRunning && this.entry.inlineDepth === this.index;
    if (name === 'eflags' && isLive) {
      history.edit(() => (machine.registers.eflags = value));
      return true;
    }
    if (!Object.hasOwn(Register, name)) return false;
    const index = indexOfRegister(name);
    const slot = this.entry.savedAt[index];
    const computed = index === Register.esp || index === Register.eip;
    if (slot !== undefined) {
      if (!this.writeMemory(slot, new Uint8Array(Uint32Array.of(value).buffer))) return false;
    } else if (!this.isRunning || this.register(name) === undefined || (computed && !isLive)) {
      return false;
    } else if (index === Register.eip) history.edit(() => (machine.registers.eip = value));
    else history.edit(() => machine.registers.setGeneral(index, value));
    this.entry.registers[index] = value >>> 0;
    return true;
  }

  readMemory(address: number, length: number): Uint8Array {
    return this.debuggee.machine.memory.read(address, length, this.entry.pageDirectory);
  }

  writeMemory(address: number, bytes: Uint8Array): boolean {
    this.edits++;
    return writeGuestMemory(this.debuggee, address, bytes, this.entry.pageDirectory);
  }

  caller(): FrameContext | undefined {
    let index = this.index;
    while ((this.stack[index] as CodeFrame).source?.inlined) index++;
    if (this.stack[index + 1]?.kind !== 'code') return undefined;
    return new Frame(this.debuggee, this.stack, index + 1, this.entryValues);
  }

  registerAtEntry(name: string): number | undefined {
    if (!Object.hasOwn(Register, name)) return undefined;
    return this.entryValues?.of(this.entry)?.registers[indexOfRegister(name)];
  }

  intactSlotOf(parameter: Variable): number | undefined {
    return intactSlotOf(this.debuggee, this.entry, parameter);
  }

  private get isRunning(): boolean {
    return this.entry.thread === this.debuggee.kernel.threads.currentAddress();
  }

  private get suspendedBy(): InterruptEntry | undefined {
    return this.stack.slice(0, this.index).findLast((entry) => entry.kind === 'interrupt');
  }
}

/** A frame's registers and address space, without its local variables. */
export class GlobalScope extends Frame {
  override get inlineDepth(): number {
    return Infinity;
  }
}

function indexOfRegister(name: string): number {
  return Register[name as keyof typeof Register];
}

/** All or nothing. A write starts a new future. */
export function writeGuestMemory(
  { machine, history }: Debuggee,
  address: number,
  bytes: Uint8Array,
  pageDirectory: number | undefined,
): boolean {
  if (machine.memory.read(address, bytes.length, pageDirectory).length < bytes.length) return false;
  history.edit(() => machine.memory.write(address, bytes, pageDirectory));
  return true;
}

/** The frame in which the processor is, for conditions and log points. */
export function liveFrame(debuggee: Debuggee, hiddenFrames = 0): Frame {
  const stack = debuggee.kernel.stack(undefined, hiddenFrames + FRAMES_FOR_CONDITIONS);
  return new Frame(debuggee, stack, hiddenFrames);
}
