import type { LineRange } from '../../debug-info/line-table';
import { Register } from '../../pintos/kernel/layout';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';
import type { CodeFrame } from '../../pintos/kernel/stack';

/** The statements of the real function that a frame runs, those of inlined calls included. */
export function statementsOf({ module, lookupPc }: CodeFrame): LineRange[] {
  const ranges = module?.functionAt(lookupPc)?.ranges ?? [];
  return ranges
    .flatMap(({ start, end }) => module?.linesIn(start, end) ?? [])
    .filter((row) => row.line > 0 && module?.isStatementStart(row.address));
}

/** Whether the processor is in the very call that `frame` stands for, and not in a recursive one. */
export function isInActivation(kernel: RunningKernel, frame: CodeFrame): boolean {
  if (kernel.threads.currentAddress() !== frame.thread) return false;
  const { registers, memory } = kernel.machine;
  const cfa = frame.module?.callFrameAddress(registers.eip, {
    register: (index) => (index === Register.eip ? registers.eip : registers.general(index)),
    readMemory: (address, length) => memory.read(address, length),
  });
  return cfa === undefined || cfa === frame.cfa;
}

/** The line at `pc` as `frame` sees it, and how many inlined calls deep `pc` lies below it. */
export function lineWithin(
  frame: CodeFrame,
  pc: number,
): { depth: number; place: string } | undefined {
  const frames = frame.module?.framesAt(pc) ?? [];
  const depth = frames.findIndex(({ scope }) => scope === frame.source?.scope);
  return depth < 0 ? undefined : { depth, place: `${frames[depth].file}:${frames[depth].line}` };
}
