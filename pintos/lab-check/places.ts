import { blamedFrame, describeFrame } from '../diagnoses/wording';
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
export function mostTelling(places: Place[]): Place | undefined {
  const blamed = blamedFrame(places);
  const isStudents = ({ file }: Place): boolean => STUDENT_FILE.test(file.replaceAll('\\', '/'));
  return places.find(isStudents) ?? places.find((place) => place === blamed);
}

/** Such as " in write (userprog/syscall.c:12)", or nothing. */
export function describePlace(places: Place[]): string {
  const place = mostTelling(places);
  return place ? ` in ${describeFrame(place)}` : '';
}
