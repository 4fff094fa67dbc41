import type { Machine } from '../../../emulator/machine';
import { PAGE_SIZE, pageStart, WORD } from '../../kernel/layout';
import type { DecodedCall } from '../../syscalls/decode';
import { isPointerKind } from '../../syscalls/syscall-table';

/** The number and the most arguments that a handler might fetch. */
const CALL_WORDS = 8;
/** How far a kernel may follow a string, or a pointer without a size. */
const UNSIZED_REACH = 4 * PAGE_SIZE;

/** Whether following the call's stack pointer or one of its pointers leads to `address`. */
export function pointerFromCaller(
  call: DecodedCall,
  address: number,
  memory: Machine['memory'],
): boolean {
  const reaches = (start: number, length: number): boolean =>
    address >= pageStart(start) && address <= start + length;
  if (reaches(call.userEsp, CALL_WORDS * WORD)) return true;
  // Any word may be a pointer when the call's shape is unknown, or its stack was not loaded yet.
  if (!call.signature || call.signature.result === 'unknown') {
    return Array.from({ length: CALL_WORDS }, (_, index) =>
      memory.readU32(call.userEsp + index * WORD),
    ).some((word) => word !== undefined && reaches(word, UNSIZED_REACH));
  }
  return call.args.some(({ kind, value }, index) => {
    if (!isPointerKind(kind)) return false;
    if (value === undefined) return true;
    const sized = kind === 'in-buffer' || kind === 'out-buffer';
    return reaches(value, sized ? (call.args.at(index + 1)?.value ?? 0) : UNSIZED_REACH);
  });
}

/** A further sentence, if the address is one of the call's numbers taken for a pointer. */
export function misreadArgumentHint(call: DecodedCall, address: number | undefined): string {
  // Zero is far more often a null pointer.
  const twin =
    address && call.args.find((arg) => !isPointerKind(arg.kind) && arg.value === address);
  if (!twin) return '';
  return ` The address equals the argument ${twin.name}: does the handler take the wrong word from the user stack?`;
}
