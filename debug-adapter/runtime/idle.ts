import { hasEmptyLoop, isInEmptyLoop } from '../../pintos/kernel/empty-loops';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';

const FRAMES_NEEDED = 12;

/** Whether all that is left is the handed-out `process_wait`, which is an empty endless loop. */
export function onlyProcessWaitSpins(kernel: RunningKernel): boolean {
  if (kernel.processes.all().length > 0 || !mayStillSpin(kernel)) return false;
  const idle = kernel.threads.idleAddress();
  const threads = kernel.threads.all().filter((thread) => thread.address !== idle);
  if (threads.length !== 1) return false;
  const stack = kernel.stack(threads[0], FRAMES_NEEDED);
  const frame = stack[stack.findLastIndex((entry) => entry.kind === 'interrupt') + 1];
  if (frame?.kind !== 'code' || frame.name !== 'process_wait') return false;
  return isInEmptyLoop(kernel.machine, frame.pc);
}

/** A quick look that spares a finished kernel the walk of its stack. */
function mayStillSpin({ info: { elf } }: RunningKernel): boolean {
  const symbol = elf.symbols.function('process_wait');
  return symbol !== undefined && hasEmptyLoop(elf.read(symbol.address, symbol.size));
}
