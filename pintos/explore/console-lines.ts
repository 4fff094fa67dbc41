import { createHash } from 'node:crypto';
import { stripVTControlCharacters } from 'node:util';

const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 300;
/** What the kernel measures at boot and prints at power-off differs with every seed. */
const STATISTICS = [
  /^Calibrating timer/,
  /^Timer: \d+ ticks/,
  /^Thread: \d+ idle ticks/,
  /^\S+( \(\w+\))?: \d+ reads, \d+ writes/,
  /^Console: \d+ characters/,
  /^Keyboard: \d+ keys/,
  /^Exception: \d+ page faults/,
];

/** The lines of a run's console text that should be the same in every run. */
export function comparableLines(latin1: string): string[] {
  const lines = stripVTControlCharacters(Buffer.from(latin1, 'latin1').toString())
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '' && !STATISTICS.some((pattern) => pattern.test(line)))
    .map((line) => line.replace(/\b0xc0[0-9a-f]{6}\b/g, '0xc0…').replace(/\p{Cc}/gu, ' '))
    .map((line) => (line.length > MAX_LINE_LENGTH ? shorten(line) : line));
  if (lines.length <= MAX_LINES) return lines;
  return [...lines.slice(0, MAX_LINES), `… ${digest(lines.slice(MAX_LINES).sort())}`];
}

export function digest(lines: string[]): string {
  return createHash('sha1').update(lines.join('\n')).digest('hex').slice(0, 16);
}

function shorten(line: string): string {
  return `${line.slice(0, MAX_LINE_LENGTH)}… ${digest([line])}`;
}
