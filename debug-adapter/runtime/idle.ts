import type { RunningKernel } from '../../pintos/kernel/running-kernel';

/** `jmp .`, and the `nop; jmp .-1` of unoptimized code. */
const ENDLESS_LOOPS = [
  [0xeb, 0xfe],
  [0xe9, 0xfb, 0xff, 0xff, 0xff],
  [0x90, 0xeb, 0xfd],
  [0xeb, 0xfd],
].map((bytes) => Buffer.from(bytes));
const FRAMES_NEEDED = 12;

/** Whether all that is left is the handed-out `process_wait`, which is an empty endless loop. */
export function onlyProcessWaitSpins(kernel: RunningKernel): boolean {
  if (kernel.processes.all().length > 0 || !hasEndlessLoop(kernel)) return false;
  const idle = kernel.threads.idleAddress();
  const threads = kernel.threads.all().filter((thread) => thread.address !== idle);
  if (threads.length !== 1) return false;
  const stack = kernel.stack(threads[0], FRAMES_NEEDED);
  const frame = stack[stack.findLastIndex((entry) => entry.kind === 'interrupt') + 1];
  if (frame?.kind !== 'code' || frame.name !== 'process_wait') return false;
  return ENDLESS_LOOPS.some((loop) =>
    loop.equals(kernel.machine.memory.read(frame.pc, loop.length)),
  );
}

/** A quick look that spares a finished kernel the walk of its stack. */
function hasEndlessLoop({ info: { elf } }: RunningKernel): boolean {
  const symbol = elf.symbols.function('process_wait');
  const code = Buffer.from(symbol ? elf.read(symbol.address, symbol.size) : []);
  return ENDLESS_LOOPS.some((loop) => code.includes(loop));
}
