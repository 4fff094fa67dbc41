// The dispatcher calls out for IN and OUT in ring 0 and then goes on, since a short run has tens of
// thousands of them and few give the executor anything to do.
import type { Cpu } from '../cpu/cpu';
import { type Instruction, zeroExtend } from '../cpu/instruction';
import type { PortSize } from '../devices/board-host';
import { Word } from '../layout';
import type { WasmFunction } from './wasm/module';

/** The fields of the call's one argument. */
export const enum PortCall {
  PortMask = 0xffff,
  SizeShift = 16,
  SizeMask = 7,
  Writes = 1 << 19,
  LengthShift = 20,
}

export function usesPort({ operation }: Instruction): boolean {
  return operation === 'in' || operation === 'out';
}

/** The function takes the step at EIP, and returns 1 if the executor must look before the next. */
export function portCaller(cpu: Cpu, isEventDue: () => boolean): WasmFunction {
  const { state, bus } = cpu;
  return (call) => {
    const port = call & PortCall.PortMask;
    const size = ((call >> PortCall.SizeShift) & PortCall.SizeMask) as PortSize;
    cpu.nextEip = (state[Word.Eip] + (call >> PortCall.LengthShift)) | 0;
    if (call & PortCall.Writes) bus.writePort(port, size, zeroExtend(state[Word.Eax], size));
    else cpu.setRegister(Word.Eax, size, bus.readPort(port, size));
    state[Word.Eip] = cpu.nextEip;
    state[Word.Budget]--;
    state[Word.InterruptLine] = bus.interruptPending ? 1 : 0;
    cpu.needsAttention ||= isEventDue();
    return cpu.needsAttention ? 1 : 0;
  };
}
