import type { DebugInfo } from '../../debug-info/debug-info';
import type { Machine } from '../../emulator/machine';
import type { WalkMemory } from './assembly-walk';
import { readArgument, readString } from './guest-memory';
import { InterruptFrames } from './interrupt-frames';
import { isKernelAddress } from './layout';
import { Processes, type StateKeeper } from './processes';
import { ProgramCatalog } from './programs';
import { readStack, type StackEntry } from './stack';
import { Threads, type KernelThread } from './threads';

const DEFAULT_STACK_LIMIT = 200;

/** A Pintos kernel on a machine, seen through its symbols. Make it before the first step. */
export class RunningKernel {
  readonly threads: Threads;
  readonly processes: Processes;
  readonly programs: ProgramCatalog;
  readonly interruptFrames: InterruptFrames;

  constructor(
    readonly machine: Machine,
    readonly info: DebugInfo,
    options: { programs?: ProgramCatalog; history?: StateKeeper } = {},
  ) {
    this.programs = options.programs ?? new ProgramCatalog([], []);
    this.threads = new Threads(machine, info);
    this.processes = new Processes(machine, info, this.threads, this.programs, options.history);
    this.interruptFrames = new InterruptFrames(machine, info);
  }

  functionAddress(name: string): number | undefined {
    return this.info.elf.symbols.function(name)?.address;
  }

  /** At a function's first instruction. Index -1 is the return address. */
  argument(index: number): number | undefined {
    return readArgument(this.machine, index);
  }

  readString(address: number, maxLength = 256, cr3?: number): string {
    return readString(this.machine, address, maxLength, cr3);
  }

  memoryOf(cr3: number): WalkMemory {
    const { memory } = this.machine;
    return {
      read: (address, length) => memory.read(address, length, cr3),
      readU32: (address) => memory.readU32(address, cr3),
    };
  }

  /** The kernel or the address space's program, whichever has code at `pc`. */
  moduleAt(pc: number, cr3: number = this.machine.registers.cr3): DebugInfo | undefined {
    const module = isKernelAddress(pc) ? this.info : this.processes.of(cr3)?.program?.info;
    return module?.elf.containsCode(pc) ? module : undefined;
  }

  /** Of the running thread, unless another is given. */
  stack(thread?: KernelThread, limit: number = DEFAULT_STACK_LIMIT): StackEntry[] {
    return readStack(this, thread, limit);
  }

  dispose(): void {
    this.processes.dispose();
  }
}
