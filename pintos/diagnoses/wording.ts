import type { ReportFrame } from './diagnosis';

/** Given code that only does what its caller asked. The blame lies with the caller. */
const LIBRARY_FILE =
  /(^|\/)(lib\/(?!user\/)|threads\/(synch|malloc|palloc)\.c$|threads\/(vaddr|pte|io)\.h$)/;
const SCHEDULER = /^(switch_\w+|schedule|thread_block)$/;
const LIBRARY_FOLDER_DEPTH = 3;

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function threadLabel({ tid, name }: { tid: number; name: string }): string {
  return `thread ${tid} (${name})`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** For example `free (threads/malloc.c:12)`. The folder tells the two syscall.c apart. */
export function describeFrame(frame: ReportFrame | undefined): string {
  if (!frame) return 'unknown code';
  if (frame.file === null) return frame.function;
  return `${frame.function} (${pathTail(frame.file, 2)}:${frame.line})`;
}

/** The innermost frame outside the given library. */
export function blamedFrame(stack: ReportFrame[]): ReportFrame | undefined {
  const isLibrary = (frame: ReportFrame): boolean =>
    SCHEDULER.test(frame.function) ||
    LIBRARY_FILE.test(pathTail(frame.file ?? '', LIBRARY_FOLDER_DEPTH));
  return stack.find((frame) => !isLibrary(frame)) ?? stack.at(0);
}

export function blame(stack: ReportFrame[]): string {
  return describeFrame(blamedFrame(stack));
}

/** As `blame`, and names the library function that did the deed: `f (a.c:1), through memcpy,`. */
export function blameThrough(stack: ReportFrame[]): string {
  const frame = blamedFrame(stack);
  const index = frame ? stack.indexOf(frame) : 0;
  return describeFrame(frame) + (index > 0 ? `, through ${stack[index - 1].function},` : '');
}

function pathTail(path: string, parts: number): string {
  return path.split('/').slice(-parts).join('/');
}
