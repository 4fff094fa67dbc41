import { sizeOf } from '../../debug-info/c-type';
import {
  hex,
  MAX_USER_STACK_BYTES,
  PAGE_SIZE,
  PHYS_BASE,
  Register,
  WORD,
} from '../../pintos/kernel/layout';
import type { Process } from '../../pintos/kernel/processes';
import type { CodeFrame } from '../../pintos/kernel/stack';
import type { Debuggee } from '../runtime/debuggee';
import { objectView, wordView } from '../values/scopes';
import type { ValueFormat, VariableView } from '../values/variable-view';
import type { Frame } from './frame';

const MAX_UNPAGED_WORDS = 1024;

/** The frame's process and thread: what it runs, what it has open, and both of its stacks. */
export function processViews(
  debuggee: Debuggee,
  frame: Frame,
  format: ValueFormat,
): VariableView[] {
  const { kernel } = debuggee;
  const process = kernel.processes.of(frame.entry.pageDirectory);
  const type = kernel.info.struct('thread');
  const thread = type && objectView(frame, 'Thread', type, frame.entry.thread, format);
  const views = [
    {
      name: 'Program',
      value: describeProgram(process, kernel.processes.startedBy(frame.entry.thread)),
    },
    process && descriptorsView(debuggee, frame, process),
    process && userStackView(frame),
    kernelStackView(frame, (type && sizeOf(type)) ?? 0),
    thread,
  ];
  return views.filter((view) => view !== undefined);
}

function describeProgram(process: Process | undefined, former: Process | undefined): string {
  if (!process && former) return `${former.name}, which has given up its memory`;
  if (!process) return 'none: this thread has not run user code';
  return `${process.name} (${process.program?.path ?? 'no symbols'})`;
}

function descriptorsView(debuggee: Debuggee, frame: Frame, process: Process): VariableView {
  const files = debuggee.syscalls.descriptors.list(process.pageDirectory);
  const type = debuggee.kernel.info.struct('file');
  const children = (_page?: object, format?: ValueFormat): VariableView[] => [
    { name: '0', value: 'keyboard' },
    { name: '1', value: 'console' },
    ...files.map(({ fd, name, file, position, size }) => {
      const parts = [
        JSON.stringify(name),
        position !== undefined && `position ${position}`,
        size !== undefined && `size ${size}`,
      ];
      const struct = type && file ? objectView(frame, String(fd), type, file, format) : undefined;
      return {
        ...struct,
        name: String(fd),
        value: parts.filter(Boolean).join(', '),
        assign: undefined,
      };
    }),
  ];
  const value = `${files.length} open ${files.length === 1 ? 'file' : 'files'}`;
  return { name: 'Descriptors', value, children };
}

function stackPointerOf(frame: Frame, user: boolean): number | undefined {
  const top = frame.stack.find((it): it is CodeFrame => it.kind === 'code' && it.user === user);
  return top?.registers[Register.esp];
}

function userStackView(frame: Frame): VariableView | undefined {
  const esp = stackPointerOf(frame, true);
  if (esp === undefined) return undefined;
  const bytes = PHYS_BASE - esp;
  if (bytes < 0 || bytes > MAX_USER_STACK_BYTES) {
    return { name: 'User stack', value: `esp is ${hex(esp)}, outside the stack` };
  }
  const words = Math.floor(bytes / WORD);
  return {
    name: 'User stack',
    value: `${bytes} bytes from ${hex(esp)}`,
    memoryReference: esp,
    indexedCount: words,
    children: ({ start = 0, count = MAX_UNPAGED_WORDS } = {}) =>
      Array.from({ length: Math.max(0, Math.min(count, words - start)) }, (_, index) => {
        const offset = WORD * (start + index);
        return wordView(frame, `esp+${offset}`, esp + offset);
      }),
  };
}

function kernelStackView(frame: Frame, threadSize: number): VariableView {
  const top = frame.entry.thread + PAGE_SIZE;
  const esp = stackPointerOf(frame, false) ?? top;
  const value = `${top - esp} of ${PAGE_SIZE - threadSize} bytes used, below ${hex(top)}`;
  return { name: 'Kernel stack', value, memoryReference: esp };
}
