import { type Activation, DWARF_REGISTERS, type FrameState } from '../../debug-info/activation';
import type { DebugInfo } from '../../debug-info/debug-info';
import type { Variable } from '../../debug-info/dwarf/variable';

/** All that values and expressions know of the stopped machine: one frame of one thread. */
export interface FrameContext {
  /** The frame's own program first, then the other one in its address space. */
  readonly modules: readonly DebugInfo[];
  /** In a calling frame, the return address minus one. */
  readonly pc: number;
  /** An index into `framesAt(pc)`. */
  readonly inlineDepth: number;
  /** The `struct thread` that this frame belongs to. */
  readonly threadAddress: number | undefined;
  /** By lower-case name; undefined if this frame's value is lost. */
  register(name: string): number | undefined;
  /** Through the thread's address space; fewer bytes where the mapping ends. */
  readMemory(address: number, length: number): Uint8Array;
  writeMemory(address: number, bytes: Uint8Array): boolean;
  setRegister(name: string, value: number): boolean;
  /** The next machine frame, if it got here by a call and not by an interrupt. */
  caller(): FrameContext | undefined;
  /** The register at this call's first instruction, where history knows it exactly. */
  registerAtEntry?(name: string): number | undefined;
  /** The stack slot of a parameter, if that provably holds its present value. */
  intactSlotOf?(parameter: Variable): number | undefined;
}

/** The frame with its registers numbered as DWARF does. */
export function stateOf(frame: FrameContext): FrameState {
  return {
    register: (number) =>
      number < DWARF_REGISTERS.length ? frame.register(DWARF_REGISTERS[number]) : undefined,
    readMemory: (address, length) => frame.readMemory(address, length),
  };
}

/** The frame as the debug information of `info` needs it. */
export function activationOf(frame: FrameContext, info: DebugInfo): Activation {
  const { register, readMemory } = stateOf(frame);
  return {
    info,
    pc: frame.pc,
    register,
    readMemory,
    registerAtEntry: (number) =>
      number < DWARF_REGISTERS.length
        ? frame.registerAtEntry?.(DWARF_REGISTERS[number])
        : undefined,
    caller: () => {
      const caller = frame.caller();
      return caller?.modules.length ? activationOf(caller, caller.modules[0]) : undefined;
    },
  };
}

/** The same place in the code, with all registers and memory reading as zero. */
export function blankFrame({ modules, pc, inlineDepth }: FrameContext): FrameContext {
  return {
    modules,
    pc,
    inlineDepth,
    threadAddress: 0,
    register: () => 0,
    readMemory: (_address, length) => new Uint8Array(length),
    writeMemory: () => false,
    setRegister: () => false,
    caller: () => undefined,
  };
}
