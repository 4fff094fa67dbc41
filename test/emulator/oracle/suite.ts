import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { RESULT_BYTES } from './random/layout';
import type { ProgramShape } from './random/program';

export const MEMORY_MB = 8;
export const BOOT_TIME = '2024-02-29T13:00:00';

export const DIRECTED_PROGRAMS = [
  'paging',
  'strings',
  'privilege',
  'segments',
  'exceptions',
  'trap-flag',
  'sixteen-bit',
  'x87',
  'devices',
];

export const RANDOM_PROGRAMS: Record<string, ProgramShape> = {
  'single-instructions': { seed: 1, cases: 4000, length: 1, rounds: 1 },
  sequences: { seed: 2, cases: 1000, length: 8, rounds: 3 },
  'hot-loops': { seed: 3, cases: 60, length: 16, rounds: 3000 },
};

export interface Run {
  output: Buffer;
  ending: string;
}

export function recordingOf(name: string): string {
  return join(import.meta.dirname, 'recorded', `${name}.txt`);
}

/** What is recorded of a directed program: its whole report. */
export function report({ output, ending }: Run): string {
  return `${output.toString('latin1').trim()}\nends with ${ending}\n`;
}

export function resultOf(run: Run, index: number): Buffer {
  return run.output.subarray(index * RESULT_BYTES, (index + 1) * RESULT_BYTES);
}

/** What is recorded of a random program: 24 bits of hash for the program, then for each result. */
export function digests(code: Uint8Array, run: Run): string[] {
  const results = Array.from({ length: run.output.length / RESULT_BYTES }, (_, index) =>
    resultOf(run, index),
  );
  return [code, ...results].map((bytes) =>
    createHash('sha1').update(bytes).digest('base64').slice(0, 4),
  );
}
