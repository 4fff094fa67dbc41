import { beforeTerminator } from '../../debug-info/c-string';
import { bare, type CType } from '../../debug-info/c-type';
import { Unavailable } from '../../debug-info/dwarf/location';
import { isKernelAddress, PAGE_SIZE, pageStart, PHYS_BASE } from '../../pintos/kernel/layout';
import { UserError } from '../../pintos/user-error';
import { BOOL, CHAR, INT, pointerTo, UNSIGNED, VOID_POINTER } from '../values/built-in-types';
import { LINK, LIST, walkList } from '../values/collections/list-walk';
import type { FrameContext } from '../values/frame-context';
import {
  integerValue,
  namedMember,
  readAddress,
  readBytes,
  type Value,
  valueAt,
} from '../values/value';
import { addressValue, scalar } from './conversions';
import { resolveType } from './resolve-type';

const MAX_STRING_BYTES = 65_536;

interface BuiltIn {
  readonly operandCount: number;
  /** Where it is known without making the call. */
  readonly returns?: CType;
  call(operands: Value[], frame: FrameContext): Value;
}

function struct(name: string, frame: FrameContext): CType {
  return resolveType({ kind: 'named', tag: 'struct', name }, frame);
}

function currentThread(frame: FrameContext): Value {
  if (frame.threadAddress === undefined) throw new UserError('No thread is running yet.');
  return valueAt(struct('thread', frame), frame.threadAddress);
}

function threadMember(name: string, frame: FrameContext): Value {
  const member = namedMember(currentThread(frame), name);
  if (!member) throw new UserError(`This kernel's struct thread has no member "${name}".`);
  return member;
}

/** A list may be passed with or without its `&`. */
function addressIn(operand: Value, frame: FrameContext): number {
  const isObject = bare(operand.type).kind === 'struct';
  return readAddress(isObject ? addressValue(operand) : scalar(operand), frame);
}

function ofNothing(call: (frame: FrameContext) => Value): BuiltIn {
  return { operandCount: 0, call: (_, frame) => call(frame) };
}

function ofAddress(type: CType, result: (address: number, frame: FrameContext) => number): BuiltIn {
  return {
    operandCount: 1,
    returns: type,
    call: ([operand], frame) => integerValue(type, result(addressIn(operand, frame), frame)),
  };
}

/** Gives the link at `offset` in a list or element, or with `follow`, the pointer stored there. */
function ofLink(offset: number, follow: boolean): BuiltIn {
  return {
    operandCount: 1,
    call: ([operand], frame) => {
      const address = addressIn(operand, frame) + offset;
      const link = follow ? readAddress(valueAt(VOID_POINTER, address), frame) : address;
      return integerValue(pointerTo(struct('list_elem', frame)), link);
    },
  };
}

function listSize(list: number, frame: FrameContext): number {
  const { links, problem } = walkList(list, frame);
  if (problem) throw new UserError(`The list cannot be counted (${problem}).`);
  return links.length;
}

function stringBytes(operand: Value, frame: FrameContext, limit: number): Uint8Array {
  if (operand.location.kind === 'value' && bare(operand.type).kind === 'array') {
    return beforeTerminator(readBytes(operand, frame)).subarray(0, limit);
  }
  const address = readAddress(scalar(operand), frame);
  // Most strings are short, and a condition may read one thousands of times.
  for (let size = Math.min(64, limit); ; size = Math.min(size * 8, limit)) {
    const bytes = frame.readMemory(address, size);
    const text = beforeTerminator(bytes);
    if (text.length < bytes.length || text.length === limit) return text;
    if (bytes.length < size) throw Unavailable.memoryAt(address + bytes.length);
  }
}

function compareStrings([left, right, length]: Value[], frame: FrameContext): Value {
  const limit = Math.min(MAX_STRING_BYTES, length ? readAddress(scalar(length), frame) : Infinity);
  const [a, b] = [stringBytes(left, frame, limit), stringBytes(right, frame, limit)];
  return integerValue(INT, Buffer.compare(a, b));
}

const threadPointer = ofNothing((frame) => addressValue(currentThread(frame)));

/** Pintos's small helpers, computed from memory: the debugger never runs guest code. */
export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries<BuiltIn>({
    thread_current: threadPointer,
    running_thread: threadPointer,
    thread_tid: ofNothing((frame) => threadMember('tid', frame)),
    thread_name: ofNothing((frame) => addressValue(threadMember('name', frame), CHAR)),

    list_begin: ofLink(LIST.head + LINK.next, true),
    list_front: ofLink(LIST.head + LINK.next, true),
    list_rbegin: ofLink(LIST.tail + LINK.prev, true),
    list_back: ofLink(LIST.tail + LINK.prev, true),
    list_end: ofLink(LIST.tail, false),
    list_tail: ofLink(LIST.tail, false),
    list_rend: ofLink(LIST.head, false),
    list_head: ofLink(LIST.head, false),
    list_next: ofLink(LINK.next, true),
    list_prev: ofLink(LINK.prev, true),
    list_size: ofAddress(UNSIGNED, listSize),
    list_empty: ofAddress(BOOL, (list, frame) => {
      const first = readAddress(valueAt(VOID_POINTER, list + LIST.head + LINK.next), frame);
      return Number(first === list + LIST.tail);
    }),

    pg_ofs: ofAddress(UNSIGNED, (address) => address % PAGE_SIZE),
    pg_no: ofAddress(UNSIGNED, (address) => Math.floor(address / PAGE_SIZE)),
    pg_round_down: ofAddress(VOID_POINTER, pageStart),
    pg_round_up: ofAddress(VOID_POINTER, (address) => pageStart(address + PAGE_SIZE - 1)),
    is_user_vaddr: ofAddress(BOOL, (address) => Number(!isKernelAddress(address))),
    is_kernel_vaddr: ofAddress(BOOL, (address) => Number(isKernelAddress(address))),
    ptov: ofAddress(VOID_POINTER, (address) => address + PHYS_BASE),
    vtop: ofAddress(UNSIGNED, (address) => address - PHYS_BASE),

    strcmp: { operandCount: 2, call: compareStrings },
    strncmp: { operandCount: 3, call: compareStrings },
    strlen: {
      operandCount: 1,
      call: ([text], frame) =>
        integerValue(UNSIGNED, stringBytes(text, frame, MAX_STRING_BYTES).length),
    },
  }),
);

export function builtInFunction(name: string, operandCount: number): BuiltIn {
  const builtIn = BUILT_IN_FUNCTIONS.get(name);
  if (!builtIn) {
    throw new UserError(
      `The debugger never runs your code, so it cannot call ${name}(). It does know ` +
        'thread_current(), list_entry(), the list_ and pg_ helpers, strcmp() and strlen().',
    );
  }
  if (operandCount !== builtIn.operandCount) {
    const wanted = `${builtIn.operandCount} argument${builtIn.operandCount === 1 ? '' : 's'}`;
    throw new UserError(`${name}() takes ${wanted}.`);
  }
  return builtIn;
}
