import type { ElfFile } from '../../../debug-info/elf/elf-file';
import { PAGE_SIZE, pageStart } from '../../kernel/layout';
import type { ReportFrame } from '../diagnosis';
import type { Examination } from '../examination';
import { blame, count, describeFrame, threadLabel } from '../wording';

/** The opcode and ModR/M bytes of `sub $imm32, %esp` and `sub %reg, %esp`. */
const SUB_IMMEDIATE = 0x81;
const SUB_REGISTER = 0x29;
const ESP_WITH_IMMEDIATE = 0xec;
const ESP_WITH_REGISTER = 0xc4;
const REGISTER_FIELD = 0x38;
const RECURSION_THRESHOLD = 4;

/** A kernel stack shares its page with `struct thread`, and grows down towards it. */
export function watchKernelStacks(exam: Examination): void {
  const { hooks, machine, kernel } = exam;
  const threadSize = exam.sizeOf('thread');
  if (threadSize === undefined) {
    exam.unavailable('kernel-stack-overflow', 'the debug information has no struct thread.');
    return;
  }

  const overflow = (thread: number, frameSize?: number): void => {
    // Without its magic the page is no thread yet, or the damage has been reported.
    if (!exam.isThread(thread)) return;
    exam.report('kernel-stack-overflow', `${thread} ${kernel.threads.tidAt(thread)}`, () => {
      const stack = exam.stack();
      const message =
        `The kernel stack of ${threadLabel(kernel.threads.at(thread))} overflows in ` +
        `${blame(stack)}. It has ${PAGE_SIZE - threadSize} bytes: one page, less the ` +
        `${threadSize} bytes of the struct thread at its bottom. ${mainUser(stack, frameSize)}`;
      return { message: message.trim(), stack };
    });
  };
  hooks.keep(machine.onLowStack(threadSize, () => overflow(pageStart(machine.registers.esp))));

  // A large frame can jump over struct thread without a push inside it.
  for (const { address, size } of largeFrames(kernel.info.elf, threadSize)) {
    hooks.at(address, () => {
      const { esp } = machine.registers;
      const frameSize = typeof size === 'number' ? size : machine.registers.general(size.register);
      const overflows = esp - (frameSize | 0) < pageStart(esp) + threadSize;
      if (overflows) overflow(pageStart(esp), frameSize);
    });
  }
}

function mainUser(stack: ReportFrame[], frameSize: number | undefined): string {
  const times = (frame: ReportFrame): number =>
    stack.filter((other) => other.function === frame.function).length;
  const repeated = stack.find((frame) => times(frame) >= RECURSION_THRESHOLD);
  if (repeated) return `${describeFrame(repeated)} is on it again and again.`;
  if (frameSize === undefined) return 'Look for large local variables in these functions.';
  return `The local variables of ${stack[0]?.function} take ${count(frameSize, 'byte')}.`;
}

interface FrameAllocation {
  address: number;
  size: number | { register: number };
}

/** Searches bytes, not instructions: a match inside another instruction is never executed. */
function* largeFrames(elf: ElfFile, minimum: number): Generator<FrameAllocation> {
  for (const { address, size, executable } of elf.sections) {
    if (!executable) continue;
    const code = elf.read(address, size);
    const view = new DataView(code.buffer, code.byteOffset, code.length);
    for (let at = 0; at + 6 <= code.length; at++) {
      if (code[at] === SUB_IMMEDIATE && code[at + 1] === ESP_WITH_IMMEDIATE) {
        const amount = view.getInt32(at + 2, true);
        if (amount >= minimum) yield { address: address + at, size: amount };
      } else if (code[at] === SUB_REGISTER) {
        if ((code[at + 1] & ~REGISTER_FIELD) !== ESP_WITH_REGISTER) continue;
        yield { address: address + at, size: { register: (code[at + 1] & REGISTER_FIELD) >> 3 } };
      }
    }
  }
}
