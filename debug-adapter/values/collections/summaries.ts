import { beforeTerminator, quoteBytes } from '../../../debug-info/c-string';
import { asStruct, bare } from '../../../debug-info/c-type';
import { ifAvailable } from '../../../debug-info/dwarf/location';
import { interruptName } from '../../../pintos/kernel/interrupt-frames';
import { hex, pageStart, THREAD_MAGIC, USER_RING } from '../../../pintos/kernel/layout';
import type { FrameContext } from '../frame-context';
import { FREED_NOTE, FREED_WORD } from '../number-text';
import { valueText } from '../value-text';
import {
  namedMember,
  readBytes,
  readMemberWord,
  storageSize,
  targetValue,
  type Value,
  valueAt,
} from '../value';
import { isHash, walkHash } from './hash-walk';
import { listAddress, type ListWalk, walkList } from './list-walk';

const MAX_BITMAP_BITS = 2 ** 21;
const MAX_SHOWN_RUNS = 8;
const MAX_SHOWN_THREADS = 4;
const MAX_NAME_BYTES = 64;
const LAST_VECTOR = 0xff;

/** Undefined where the structure is not shaped as Pintos's own. `brief` is for use inside another. */
type Summary = (value: Value, frame: FrameContext, brief: boolean) => string | undefined;

const SUMMARIES = new Map<string | undefined, Summary>([
  ['list', listSummary],
  ['hash', (value, frame) => (isHash(value) ? walkText(walkHash(value, frame)) : undefined)],
  ['bitmap', bitmapSummary],
  ['semaphore', semaphoreSummary],
  ['lock', lockSummary],
  ['condition', (value, frame) => waitersText(value, 'waiters', frame, true) ?? 'no waiters'],
  ['thread', threadSummary],
  ['intr_frame', interruptSummary],
]);

/** What one of the kernel's own structures means, in a few words. */
export function summaryOf(value: Value, frame: FrameContext, brief: boolean): string | undefined {
  const summary = SUMMARIES.get(asStruct(value.type)?.name);
  return summary && ifAvailable(() => summary(value, frame, brief));
}

function walkText({ links, problem }: ListWalk): string {
  const count = `${links.length} element${links.length === 1 ? '' : 's'}`;
  if (!problem) return links.length === 0 ? 'empty' : count;
  return links.length === 0 ? `<${problem}>` : `${count} <${problem}>`;
}

function listSummary(value: Value, frame: FrameContext): string | undefined {
  const address = listAddress(value);
  return address === undefined ? undefined : walkText(walkList(address, frame));
}

/** `3 "child"`, or a mark if the structure has been overwritten. */
function threadLabel(thread: Value, frame: FrameContext): string | undefined {
  const [tid, name] = [namedMember(thread, 'tid'), namedMember(thread, 'name')];
  if (!tid || !name || bare(name.type).kind !== 'array') return undefined;
  const magic = readMemberWord(thread, 'magic', frame);
  if (magic === FREED_WORD) return `<not a live thread: its magic is ${hex(magic)}, ${FREED_NOTE}>`;
  if (magic !== THREAD_MAGIC) return `<overwritten or not a thread: its magic is ${hex(magic)}>`;
  const bytes = readBytes(name, frame, Math.min(storageSize(name), MAX_NAME_BYTES));
  return `thread ${valueText(tid, frame, {}, 1)} ${quoteBytes(beforeTerminator(bytes))}`;
}

function threadSummary(thread: Value, frame: FrameContext): string | undefined {
  const label = threadLabel(thread, frame);
  const status = namedMember(thread, 'status');
  if (!label?.startsWith('thread') || !status) return label;
  return `${label}, ${valueText(status, frame, {}, 1)}`;
}

/** Undefined if nobody waits. */
function waitersText(
  owner: Value,
  path: string,
  frame: FrameContext,
  brief: boolean,
): string | undefined {
  const waiters = namedMember(owner, path);
  const address = waiters && listAddress(waiters);
  if (address === undefined) return undefined;
  const { links, problem } = walkList(address, frame);
  if (problem) return `waiters <${problem.replace('list_init', 'its init function')}>`;
  if (links.length === 0) return undefined;
  const count = `${links.length} waiting`;
  const type = brief ? undefined : frame.modules.map((info) => info.struct('thread')).find(Boolean);
  if (!type) return count;
  const labels = links
    .slice(0, MAX_SHOWN_THREADS)
    .map((link) => ifAvailable(() => threadLabel(valueAt(type, pageStart(link)), frame)));
  if (!labels.every((label) => label?.startsWith('thread'))) return count;
  return `${count}: ${labels.join(', ')}${links.length > labels.length ? ', …' : ''}`;
}

/** A frame that the kernel has built by itself, to start a process, has no vector. */
function interruptSummary(value: Value, frame: FrameContext, brief: boolean): string {
  const word = (name: string): number => readMemberWord(value, name, frame);
  // Within the kernel the processor saves no stack pointer.
  const names = (word('cs') & USER_RING) === USER_RING ? ['eip', 'esp', 'eax'] : ['eip', 'eax'];
  const registers = names.map((name) => `${name}=${hex(word(name))}`).join(', ');
  if (brief) return registers;
  const vector = word('vec_no');
  return `${vector > 0 && vector <= LAST_VECTOR ? `${interruptName(vector)} ` : ''}{${registers}, …}`;
}

function semaphoreSummary(value: Value, frame: FrameContext, brief: boolean): string {
  const count = readMemberWord(value, 'value', frame);
  if (count === FREED_WORD) return `<value is ${hex(count)}, ${FREED_NOTE}>`;
  return `value ${count}, ${waitersText(value, 'waiters', frame, brief) ?? 'no waiters'}`;
}

function lockSummary(lock: Value, frame: FrameContext, brief: boolean): string | undefined {
  const holder = namedMember(lock, 'holder');
  const pointer = holder && bare(holder.type);
  if (!holder || pointer?.kind !== 'pointer') return undefined;
  const address = readMemberWord(lock, 'holder', frame);
  if (address === FREED_WORD) return `<holder is ${hex(address)}, ${FREED_NOTE}>`;
  const waiters = waitersText(lock, 'semaphore.waiters', frame, brief);
  if (address === 0 && waiters?.startsWith('waiters <')) return waiters.slice('waiters '.length);
  let state = readMemberWord(lock, 'semaphore.value', frame) > 0 ? 'free' : 'changing hands';
  if (address !== 0) {
    const label = ifAvailable(() => threadLabel(targetValue(holder, pointer.target, frame), frame));
    state = `held by ${label?.startsWith('thread') ? label : `${hex(address)} ${label ?? '<unmapped>'}`}`;
  }
  return waiters ? `${state}; ${waiters}` : state;
}

function bitmapSummary(bitmap: Value, frame: FrameContext, brief: boolean): string {
  const count = readMemberWord(bitmap, 'bit_cnt', frame);
  const address = readMemberWord(bitmap, 'bits', frame);
  if (count > MAX_BITMAP_BITS) return `${count} bits <too many to count>`;
  const bytes = frame.readMemory(address, Math.ceil(count / 8));
  if (bytes.length * 8 < count) return `${count} bits <broken: they run into unmapped memory>`;

  const runs: [number, number][] = [];
  let set = 0;
  for (let bit = 0; bit < count; bit++) {
    if (!(bytes[bit >> 3] & (1 << (bit & 7)))) continue;
    set++;
    const last = runs.at(-1);
    if (last?.[1] === bit - 1) last[1] = bit;
    else if (runs.length <= MAX_SHOWN_RUNS) runs.push([bit, bit]);
  }
  const total = `${set} of ${count} bits set`;
  if (brief || set === 0) return total;
  const shown = runs.map(([first, last], index) => {
    if (index === MAX_SHOWN_RUNS) return '…';
    return first === last ? first : `${first}-${last}`;
  });
  return `${total}: ${shown.join(', ')}`;
}
