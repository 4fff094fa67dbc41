import { quoteBytes } from '../../debug-info/c-string';
import { hex, WORD } from '../kernel/layout';
import type { ParameterKind, ResultKind, SyscallSignature, SyscallTable } from './syscall-table';

/** How much of a string or buffer is kept. */
const MAX_SHOWN_BYTES = 64;

/** Reads the caller's memory. The answer is short where the mapping ends. */
export type ReadMemory = (address: number, length: number) => Uint8Array;

export interface DecodedArgument {
  name: string;
  kind: ParameterKind;
  /** Its slot on the user stack. */
  address: number;
  /** Undefined when the slot is not mapped. */
  value: number | undefined;
  /** The first bytes that a string or buffer points to; none if it points to nothing. */
  bytes?: Uint8Array;
  /** There is more than `bytes`. */
  cut?: boolean;
}

export interface DecodedCall {
  /** The caller's stack pointer, where the number lies. */
  userEsp: number;
  /** Undefined when the stack pointer is bad. */
  number: number | undefined;
  name: string;
  signature?: SyscallSignature;
  args: DecodedArgument[];
}

export function decodeSyscall(table: SyscallTable, read: ReadMemory, userEsp: number): DecodedCall {
  const number = wordAt(read, userEsp);
  if (number === undefined) return { userEsp, number, name: 'unreadable', args: [] };
  const signature = table.byNumber(number);
  if (!signature) return { userEsp, number, name: `syscall_${number | 0}`, args: [] };
  const slots = signature.parameters.map(({ name, kind }, index): DecodedArgument => {
    const address = (userEsp + WORD * (index + 1)) >>> 0;
    return { name, kind, address, value: wordAt(read, address) };
  });
  const args = slots.map((slot, index) => {
    if (slot.kind === 'string') return withString(slot, read);
    if (slot.kind !== 'in-buffer') return slot;
    return withBuffer(slot, read, slots.at(index + 1)?.value ?? 0);
  });
  return { userEsp, number, name: signature.name, signature, args };
}

/** The arguments once the call has returned: with what `read` delivered, and pages loaded since. */
export function argumentsAfter(
  call: DecodedCall,
  read: ReadMemory,
  result: number,
): DecodedArgument[] {
  return call.args.map((argument, index) => {
    const size = call.args.at(index + 1)?.value ?? 0;
    if (argument.kind === 'out-buffer' && (result | 0) > 0) {
      return withBuffer(argument, read, Math.min(result, size));
    }
    if (argument.bytes) return argument;
    if (argument.kind === 'string') return withString(argument, read);
    return argument.kind === 'in-buffer' ? withBuffer(argument, read, size) : argument;
  });
}

/** For example `write(fd=1, buffer=0x804b2c0 "Hello\n", size=6)`. */
export function formatCall(call: DecodedCall): string {
  if (call.number === undefined) return `unreadable: nothing is mapped at esp=${hex(call.userEsp)}`;
  if (!call.signature) return `unknown call number ${call.number | 0}`;
  const args = call.args.map((argument) => `${argument.name}=${formatArgument(argument)}`);
  return `${call.name}(${args.join(', ')})`;
}

export function formatArgument({ kind, value, bytes, cut }: DecodedArgument): string {
  if (value === undefined) return '<unmapped>';
  if (kind === 'int' || kind === 'unsigned' || kind === 'bool') return formatWord(kind, value);
  const pointer = formatWord('pointer', value);
  return bytes ? `${pointer} ${quoteBytes(bytes)}${cut ? '...' : ''}` : pointer;
}

export function formatWord(kind: ResultKind, word: number): string {
  if (kind === 'pointer') return word === 0 ? 'NULL' : hex(word);
  if (kind === 'unsigned') return String(word);
  if (kind !== 'bool') return String(word | 0);
  return word === 0 ? 'false' : word === 1 ? 'true' : `true (${hex(word)})`;
}

function wordAt(read: ReadMemory, address: number): number | undefined {
  const bytes = read(address, WORD);
  if (bytes.length < WORD) return undefined;
  return (bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24)) >>> 0;
}

function withString(argument: DecodedArgument, read: ReadMemory): DecodedArgument {
  if (argument.value === undefined) return argument;
  const bytes = read(argument.value, MAX_SHOWN_BYTES);
  if (bytes.length === 0) return argument;
  const end = bytes.indexOf(0);
  return { ...argument, bytes: end < 0 ? bytes : bytes.slice(0, end), cut: end < 0 };
}

function withBuffer(argument: DecodedArgument, read: ReadMemory, size: number): DecodedArgument {
  if (argument.value === undefined) return argument;
  const bytes = read(argument.value, Math.min(size, MAX_SHOWN_BYTES));
  if (bytes.length === 0 && size > 0) return argument;
  return { ...argument, bytes, cut: bytes.length < size };
}
