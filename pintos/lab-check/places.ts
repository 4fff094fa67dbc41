import { posix } from 'node:path';
import type { RunningKernel } from '../kernel/running-kernel';
import type { KernelThread } from '../kernel/threads';
import type { Place } from './verdicts';

const MAX_FRAMES = 24;
/** Where students write this lab; exception.c only reports what went wrong elsewhere. */
const STUDENT_FILE = /(^|\/)userprog\/(?!exception\.c|build\/)[^/]+$/;

/** The kernel frames of a thread, by default the running one. */
export function placesOf(kernel: RunningKernel, thread?: KernelThread): Place[] {
  return kernel.stack(thread, MAX_FRAMES).flatMap((frame) => {
    if (frame.kind !== 'code' || frame.user) return [];
    const { file, line } = frame.source ?? {};
    return file && line ? [{ function: frame.name, file, line }] : [];
  });
}

/** The frame that a student should look at first. */
export function mostTelling<T extends Place>(places: T[]): T | undefined {
  return places.find(({ file }) => STUDENT_FILE.test(file.replaceAll('\\', '/'))) ?? places.at(0);
}

/** Such as " in write() at userprog/syscall.c:12", or nothing. */
export function describePlace(places: Place[]): string {
  const place = mostTelling(places);
  if (!place) return '';
  const file = posix.join(...place.file.split('/').slice(-2));
  return ` in ${place.function}() at ${file}:${place.line}`;
}
