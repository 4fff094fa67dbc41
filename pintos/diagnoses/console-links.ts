import type { DebugInfo } from '../../debug-info/debug-info';
import { isKernelAddress } from '../kernel/layout';

const MAX_LINKS = 64;
const ADDRESS = /\b0x[\da-f]{7,8}\b/gi;
const PANIC_PLACE = /(?<=PANIC (?:recursion )?at )([^\s:]+):(\d+)/g;
/** Addresses that are where a fault happened. All others are taken to be return addresses. */
const BEFORE_EXACT_ADDRESS = /(eip=|\bat )$/;

export interface ConsoleLink {
  startIndex: number;
  length: number;
  /** As recorded in the debug information. */
  file: string;
  line: number;
  function?: string;
}

/** The code addresses and the panic's place in one line of a kernel's output. */
export function findConsoleLinks(
  text: string,
  kernel: DebugInfo,
  program?: DebugInfo,
): ConsoleLink[] {
  const links: ConsoleLink[] = [];
  for (const { 0: all, 1: path, 2: line, index } of text.matchAll(PANIC_PLACE)) {
    const tail = path.replace(/^(\.\.?\/)+/, '/');
    const file = kernel.sourceFiles().find((recorded) => recorded.endsWith(tail));
    if (file) links.push({ startIndex: index, length: all.length, file, line: Number(line) });
  }
  for (const { 0: digits, index } of [...text.matchAll(ADDRESS)].slice(0, MAX_LINKS)) {
    const exact = BEFORE_EXACT_ADDRESS.test(text.slice(0, index));
    const address = Number(digits) - (exact ? 0 : 1);
    const module = isKernelAddress(address) ? kernel : program;
    if (!module?.elf.containsCode(address)) continue;
    const [{ name, file, line }] = module.framesAt(address);
    if (file && line)
      links.push({ startIndex: index, length: digits.length, file, line, function: name });
  }
  return links;
}

/** Spares a caller the loading of symbols for ordinary lines. */
export function mayHaveLinks(text: string): boolean {
  return text.search(ADDRESS) >= 0 || text.search(PANIC_PLACE) >= 0;
}
