import { quoteBytes } from '../../debug-info/c-string';
import { Directory, type PageWalk, Pte } from '../../emulator/memory/page-walk';
import { hex, isKernelAddress, PAGE_SIZE, pageStart } from '../kernel/layout';
import type { RunningKernel } from '../kernel/running-kernel';
import type { AddressWalk } from './picture';

const ENTRIES = 1024;
const BYTES_SHOWN = 16;

/** Follows an address through one page directory, step by step, as the processor would. */
export function walkAddress(
  kernel: RunningKernel,
  pageDirectory: number,
  address: number,
): AddressWalk {
  const { memory } = kernel.machine;
  const walk = memory.walk(address, pageDirectory);
  const directoryIndex = address >>> Directory.Shift;
  const tableIndex = Math.floor(address / PAGE_SIZE) % ENTRIES;
  const offset = address % PAGE_SIZE;
  const steps: AddressWalk['steps'] = [
    {
      title: 'CR3',
      where: 'while this thread runs',
      value: hex(pageDirectory, 8),
      meaning: 'the physical address of its page directory',
      ok: true,
    },
    entryStep(`Directory entry ${directoryIndex}`, walk.pdeAddress, walk.pde, 'page table'),
  ];
  if (walk.pte !== undefined) {
    steps.push(entryStep(`Table entry ${tableIndex}`, walk.pteAddress ?? 0, walk.pte, 'frame'));
  }
  if (walk.physical !== undefined) {
    const where = `the frame + ${hex(offset)}`;
    const ok = walk.physical < memory.size;
    const meaning = ok ? 'in RAM' : 'beyond the end of RAM';
    steps.push({ title: 'Physical address', where, value: hex(walk.physical, 8), meaning, ok });
  }
  const field = (
    name: string,
    value: number,
    bits: number,
    shown: string,
  ): AddressWalk['fields'][0] => ({
    name,
    bits: value.toString(2).padStart(bits, '0'),
    value: shown,
  });
  const bytes = memory.read(address, BYTES_SHOWN, pageDirectory);
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'));
  return {
    address,
    fields: [
      field('directory index', directoryIndex, 10, String(directoryIndex)),
      field('table index', tableIndex, 10, String(tableIndex)),
      field('offset', offset, 12, hex(offset)),
    ],
    steps,
    verdict: verdictOf(walk, address),
    bytes: bytes.length > 0 ? { hex: digits.join(' '), text: quoteBytes(bytes) } : undefined,
  };
}

function entryStep(
  title: string,
  at: number,
  entry: number,
  leadsTo: string,
): AddressWalk['steps'][0] {
  const ok = (entry & Pte.Present) !== 0;
  const flags = [
    entry & Pte.Writable ? 'writable' : 'read-only',
    entry & Pte.User ? 'user' : 'kernel only',
    ...(entry & Pte.Accessed ? ['accessed'] : []),
    ...(entry & Pte.Dirty ? ['dirty'] : []),
  ];
  const meaning = ok
    ? `${leadsTo} at ${hex(pageStart(entry))}; present, ${flags.join(', ')}`
    : 'not present';
  return { title, where: `at physical ${hex(at)}`, value: hex(entry, 8), meaning, ok };
}

function verdictOf({ physical, user, writable }: PageWalk, address: number): string {
  const kind = isKernelAddress(address) ? 'A kernel address' : 'A user address';
  if (physical === undefined)
    return `${kind} that is not mapped: any access is a page fault, in the kernel too.`;
  const access = writable ? 'read and write' : 'read, but not write,';
  if (user) return `${kind}. The program and the kernel can both ${access} it.`;
  return `${kind}. The kernel can ${access} it; from user mode any access is a page fault.`;
}
