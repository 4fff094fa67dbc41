import type { Answer } from '../answer';
import { UNTOUCHED } from '../fixture';
import type { Allocation } from '../ledger';
import { describePlace } from '../places';
import type { Probe } from '../probe';

/** Bytes after a buffer that must stay as they are. */
const GUARD_SIZE = 4;

/** Asks for `size` bytes, and expects `text` and nothing else in the buffer. */
export function expectRead(probe: Probe, fd: number, size: number, text: string): Answer {
  const buffer = probe.buffer(size + GUARD_SIZE);
  const answer = probe.call('read', fd, buffer, size).expect(text.length);
  const got = probe.textAt(buffer, text.length);
  if (got !== text) answer.fail(`stored ${quote(got)}; the lab asks for ${quote(text)}`);
  if (probe.textAt(buffer + size, GUARD_SIZE) !== UNTOUCHED.repeat(GUARD_SIZE)) {
    answer.fail(`wrote past the end of its ${size}-byte buffer`);
  }
  return answer;
}

export function writeText(probe: Probe, fd: number, text: string): Answer {
  return probe.call('write', fd, text, text.length);
}

export function expectFreed(answer: Answer, left: Allocation[]): void {
  if (left.length === 0) return;
  const [{ bytes, places }] = left;
  const more = left.length > 1 ? `, nor ${left.length - 1} more allocations` : '';
  answer.fail(`did not free the ${bytes} bytes allocated${describePlace(places)}${more}`, places);
}

function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}
