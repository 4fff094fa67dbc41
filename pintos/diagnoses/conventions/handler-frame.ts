import { join } from 'node:path';
import { findHandler } from '../../language/call-places';
import type { TracedCall } from '../../syscalls/call-tracker';
import type { ReportFrame } from '../diagnosis';
import type { Examination } from '../examination';

/** For a fault that shows only after the handler has returned: the line that deals with the call. */
export function handlerFrame(exam: Examination, { signature }: TracedCall): ReportFrame[] {
  const frame = exam.functionFrame('syscall_handler');
  if (!frame) return [];
  const file = frame.file && exam.localPath(frame.file);
  const place = file && signature && findHandler(join(file, '..', '..'), signature.constant);
  return [place && place.file === file ? { ...frame, line: place.line + 1 } : frame];
}
