import { quoteBytes } from '../../debug-info/c-string';
import { hex, isKernelAddress, PAGE_SIZE, pageStart } from '../kernel/layout';
import type { DecodedArgument } from '../syscalls/decode';
import { isPointerKind } from '../syscalls/syscall-table';
import type { Scene } from './scene';

const MAX_BYTES_SHOWN = 32;
/** No buffer or string is followed further. */
const MAX_BYTES_CHECKED = 1 << 20;

/** What a pointer argument leads to. */
export interface PointerTarget {
  /** Of the argument. */
  index: number;
  name: string;
  address: number;
  /** Its first bytes, as a C string. */
  text?: string;
  /** What goes wrong if the kernel follows it, as the rest of a sentence about the pointer. */
  problem?: string;
}

export function pointerTargets(scene: Scene): PointerTarget[] {
  const args = scene.call?.args ?? [];
  return args.flatMap((argument, index) => {
    const { kind, name, value } = argument;
    if (!isPointerKind(kind) || value === undefined) return [];
    const size = kind.endsWith('buffer') ? (args.at(index + 1)?.value ?? 0) : undefined;
    return [{ index, name, address: value, ...follow(scene, argument, value, size) }];
  });
}

function follow(
  { kernel, thread }: Scene,
  { kind }: DecodedArgument,
  address: number,
  size: number | undefined,
): Pick<PointerTarget, 'text' | 'problem'> {
  if (address === 0) return { problem: 'is NULL' };
  if (isKernelAddress(address)) return { problem: 'points into kernel memory' };
  const { memory } = kernel.machine;
  const wanted = Math.min(size ?? (kind === 'string' ? MAX_BYTES_CHECKED : 1), MAX_BYTES_CHECKED);
  let bytes = memory.read(address, wanted, thread.pageDirectory);
  if (bytes.length === 0 && wanted > 0) return { problem: 'points to a page that is not mapped' };
  const terminator = kind === 'string' ? bytes.indexOf(0) : -1;
  if (terminator >= 0) bytes = bytes.subarray(0, terminator + 1);
  const text =
    quoteBytes(bytes.subarray(0, MAX_BYTES_SHOWN)).replace(/\\000"$/, '\\0"') +
    (bytes.length > MAX_BYTES_SHOWN ? '...' : '');
  const end = address + bytes.length;
  if (isKernelAddress(end - 1))
    return { text, problem: 'starts well, but runs into kernel memory' };
  if (terminator < 0 && bytes.length < wanted) {
    return { text, problem: `starts well, but runs into an unmapped page at ${hex(end)}` };
  }
  for (let page = pageStart(address); kind === 'out-buffer' && page < end; page += PAGE_SIZE) {
    if (!memory.walk(page, thread.pageDirectory).writable) {
      return { text, problem: 'points to a read-only page, which the call would write' };
    }
  }
  return { text };
}
