import type { Interrupt } from '../../../emulator/machine';
import { hex, isKernelAddress, PAGE_SIZE, PHYS_BASE, Vector, WORD } from '../../kernel/layout';
import type { Examination } from '../examination';
import { blameThrough } from '../wording';
import { describeDeed, isJump, nameOfInterrupt } from './fault-text';

const GATE_SIZE = 8;

export function reportTripleFault(exam: Examination, chain: Interrupt[]): void {
  exam.report('triple-fault', undefined, () => {
    const [first, ...later] = chain;
    const stack = exam.stack();
    const who = isJump(first) ? 'The kernel' : blameThrough(stack);
    const start =
      first.source === 'exception'
        ? `${who} ${describeDeed(first)}`
        : `${who} gets ${nameOfInterrupt(first)}`;
    const steps = [first, ...later].map(describeLink).join(', then ');
    const sentences = [
      `${start}, and the processor cannot start a handler: ${steps}.`,
      'A real machine would restart here.',
      ...reasons(exam, first),
    ];
    return { message: sentences.join(' '), stack };
  });
}

function describeLink(interrupt: Interrupt): string {
  const { vector, faultAddress } = interrupt;
  const where = vector === Vector.pageFault ? ` at ${hex(faultAddress ?? 0)}` : '';
  return nameOfInterrupt(interrupt) + where;
}

function reasons(exam: Examination, first: Interrupt): string[] {
  const { registers, memory } = exam.machine;
  const found: string[] = [];
  const mapped = (address: number): boolean => memory.translate(address >>> 0) !== undefined;
  if (registers.paging && !mapped(PHYS_BASE + PAGE_SIZE)) {
    found.push('The page directory in use does not map the kernel: it is damaged, or was freed.');
  } else if (!isKernelAddress(registers.idtBase)) {
    found.push('The kernel has not set up its interrupt handlers yet (intr_init).');
  } else if (!mapped(registers.idtBase + first.vector * GATE_SIZE)) {
    found.push('The table of interrupt handlers is not mapped.');
  } else if (registers.cpl === 0 && !mapped(registers.esp - WORD)) {
    found.push(`The stack pointer, ${hex(registers.esp)}, points to unmapped memory.`);
  }
  const { symbols } = exam.kernel.info.elf;
  if (symbols.all.some(({ name }) => name.startsWith('__x86.get_pc_thunk'))) {
    found.push(
      'This kernel was compiled as position-independent code, which Pintos cannot run. ' +
        'Compile it with -fno-pic -fno-pie; `pintos-lab doctor` tells how.',
    );
  }
  return found;
}
