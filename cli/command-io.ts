// Output for the commands that must start at once. Node's own streams take milliseconds to load.
import { writeSync } from 'node:fs';
import { errorCode } from '../pintos/disk/disk-error';
import { pause } from '../pintos/pause';
import { UserError } from '../pintos/user-error';

export const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;
const FULL_PIPE_PAUSE_MS = 2;

export function print(data: string | Uint8Array): void {
  writeAll(STDOUT, data);
}

/** Our own messages. Standard output belongs to the guest and its checkers. */
export function tell(message: string): void {
  writeAll(STDERR, `${message}\n`);
}

/**
 * Exits with the status that `main` gives, or words its refusal. The course's scripts have no
 * status of their own for wrong usage, so neither have their replacements.
 */
export function runCommand(name: string, main: (args: string[]) => number | Promise<number>): void {
  void (async () => {
    try {
      process.exit(await main(process.argv.slice(2)));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      tell(`${name}: ${error.message}`);
      process.exit(1);
    }
  })();
}

/** Waits for a slow reader, so that a flood of output is never piled up in memory. */
function writeAll(file: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(file, bytes, written);
    } catch (error) {
      // When a reader such as `head` leaves, there is nobody to run for.
      if (errorCode(error) === 'EPIPE') process.exit(0);
      if (errorCode(error) !== 'EAGAIN') process.exit(1);
      pause(FULL_PIPE_PAUSE_MS);
    }
  }
}
