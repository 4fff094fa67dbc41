import { beforeTerminator, isPrintable, quoteBytes } from '../../debug-info/c-string';
import { bare, type CType, sizeOf } from '../../debug-info/c-type';
import { hex, isKernelAddress } from '../../pintos/kernel/layout';
import { CHAR, isText } from './built-in-types';
import type { FrameContext } from './frame-context';
import { FREED_BYTE, FREED_NOTE, FREED_WORD } from './number-text';

export const MAX_STRING_BYTES = 200;
/** `free` puts its own two list pointers at the start of a block. */
const FREE_LIST_BYTES = 8;
const FREED_SAMPLE_BYTES = 32;
const TEXT_SAMPLE_BYTES = 16;
/** Fewer printable bytes behind a `void *` are as likely to be a number. */
const MIN_UNTYPED_TEXT = 4;
const UNTYPED_STRING_BYTES = 64;

/** `timer_interrupt` or `ready_list+8`. */
export function symbolText(address: number, frame: FrameContext): string | undefined {
  for (const { elf } of frame.modules) {
    const symbol = elf.symbols.containing(address);
    if (!symbol) continue;
    return address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`;
  }
  return undefined;
}

export function isMapped(address: number, frame: FrameContext): boolean {
  return frame.readMemory(address, 1).length > 0;
}

export function looksLikeText(address: number, minLength: number, frame: FrameContext): boolean {
  const start = beforeTerminator(frame.readMemory(address, TEXT_SAMPLE_BYTES));
  const isTextByte = (byte: number): boolean => isPrintable(byte) || byte === 0x0a || byte === 0x1b;
  return start.length >= minLength && start.every(isTextByte);
}

/** The C string at an address, marked where it is cut. */
export function stringText(address: number, frame: FrameContext, limit: number): string {
  const bytes = frame.readMemory(address, limit + 1);
  const text = beforeTerminator(bytes);
  if (text.length < bytes.length) return quoteBytes(text);
  return text.length > limit
    ? `${quoteBytes(text.subarray(0, limit))}…`
    : `${quoteBytes(text)} <runs into unmapped memory>`;
}

/** The address, with the symbol or string there. */
export function briefAddressText(
  address: number,
  target: CType,
  frame: FrameContext,
  stringLimit: number,
): string {
  const symbol = symbolText(address, frame);
  const text = symbol ? `${hex(address)} <${symbol}>` : hex(address);
  if (!isText(target) || !isMapped(address, frame)) return text;
  return `${text} ${stringText(address, frame, stringLimit)}`;
}

/** As above, and what a kernel programmer needs to know before following it. */
export function addressText(address: number, target: CType, frame: FrameContext): string {
  if (address === 0) return '0x0 (NULL)';
  const mapped = isMapped(address, frame);
  if (address === FREED_WORD && !mapped) return `${hex(address)} (unmapped: from ${FREED_NOTE})`;
  const notes = [isKernelAddress(address) ? 'kernel' : 'user'];
  if (!mapped) notes.push('unmapped');
  else if (looksFreed(address, target, frame)) notes.push(`filled with 0xcc: ${FREED_NOTE}`);
  const text =
    bare(target).kind === 'void' && looksLikeText(address, MIN_UNTYPED_TEXT, frame)
      ? briefAddressText(address, CHAR, frame, UNTYPED_STRING_BYTES)
      : briefAddressText(address, target, frame, MAX_STRING_BYTES);
  return bare(target).kind === 'function' && text.endsWith('>')
    ? text
    : `${text} (${notes.join(', ')})`;
}

function looksFreed(address: number, target: CType, frame: FrameContext): boolean {
  if (!isKernelAddress(address)) return false;
  // The smallest block has 16 bytes, whatever was asked for.
  const size = Math.min(Math.max(sizeOf(target) ?? 0, 2 * FREE_LIST_BYTES), FREED_SAMPLE_BYTES);
  const bytes = frame.readMemory(address, size);
  const isFilled = (from: number): boolean =>
    bytes.length === size && bytes.subarray(from).every((byte) => byte === FREED_BYTE);
  if (isFilled(0)) return true;
  // A small live object is followed by the filling of its block's earlier use.
  return (sizeOf(target) ?? 0) >= 2 * FREE_LIST_BYTES && isFilled(FREE_LIST_BYTES);
}
