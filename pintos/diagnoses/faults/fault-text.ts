import type { Interrupt } from '../../../emulator/machine';
import { hex, isKernelAddress, PAGE_SIZE, Vector } from '../../kernel/layout';

/** Bits of a page fault's error code (Intel SDM, volume 3, section 4.7). */
const PAGE_WAS_PRESENT = 1;
const ACCESS_WAS_WRITE = 2;
/** What a pointer holds when it was read from freed memory. */
const FREED_FILL = 0xcccccccc;

const EXCEPTION_NAMES = new Map([
  [0, 'division error'],
  [1, 'debug trap'],
  [3, 'breakpoint trap'],
  [4, 'overflow trap'],
  [5, 'bound range fault'],
  [6, 'invalid instruction'],
  [7, 'floating-point instruction without a floating-point unit'],
  [8, 'double fault'],
  [10, 'invalid task state segment fault'],
  [11, 'missing segment fault'],
  [12, 'stack segment fault'],
  [13, 'general protection fault'],
  [14, 'page fault'],
  [16, 'floating-point error'],
]);

/** For example "a page fault" or "interrupt 0x20". */
export function nameOfInterrupt({ vector, source }: Interrupt): string {
  const name = source === 'exception' ? EXCEPTION_NAMES.get(vector) : undefined;
  if (name === undefined) return `interrupt 0x${vector.toString(16)}`;
  return `${/^[aeiou]/.test(name) ? 'an' : 'a'} ${name}`;
}

export function isWrite(fault: Interrupt): boolean {
  return ((fault.errorCode ?? 0) & ACCESS_WAS_WRITE) !== 0;
}

export function isJump(fault: Interrupt): boolean {
  return fault.faultAddress === fault.eip;
}

/** What the code did, as the rest of a sentence: "reads from 0x0, through a null pointer". */
export function describeDeed(fault: Interrupt): string {
  if (fault.vector !== Vector.pageFault) return `causes ${nameOfInterrupt(fault)}`;
  const verb = isJump(fault) ? 'jumps to' : isWrite(fault) ? 'writes to' : 'reads from';
  return `${verb} ${hex(fault.faultAddress ?? 0)}, ${whyItFaults(fault)}`;
}

function whyItFaults(fault: Interrupt): string {
  const address = fault.faultAddress ?? 0;
  if (address === 0) return 'through a null pointer';
  if (address < PAGE_SIZE) return 'through a null pointer or a small number used as a pointer';
  if (Math.abs(address - FREED_FILL) < PAGE_SIZE) {
    return 'through a pointer that was read from freed memory (which is filled with 0xcc)';
  }
  if (fault.cpl === 3 && isKernelAddress(address)) return "which is in the kernel's memory";
  if ((fault.errorCode ?? 0) & PAGE_WAS_PRESENT) return 'which is in a read-only page';
  if (fault.cpl === 3) return 'where nothing is mapped';
  return `a ${isKernelAddress(address) ? 'kernel' : 'user'} address where nothing is mapped`;
}
