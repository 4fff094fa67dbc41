import { execFile } from 'node:child_process';
import { mkdirSync, rmdirSync } from 'node:fs';
import { UserError } from '../user-error';

const TIMEOUT_MS = 120_000;
const OUTPUT_LIMIT = 64 << 20;
/** Every option here is in GNU make 3.81, which macOS ships. */
const OPTIONS = ['--dry-run', '--always-make', '--keep-going', '--debug=basic'];

let latest: Promise<unknown> = Promise.resolve();

/** What make would do in a folder if all were out of date. `input` is the Makefile named `-`. */
export function dryRun(folder: string, args: string[], input = ''): Promise<string> {
  // One at a time, so that none removes the folder under another.
  const run = latest.then(() => withFolder(folder, () => runMake(folder, args, input)));
  latest = run.catch(() => {});
  return run;
}

/** The Makefiles name each other relative to the build folder, so it must exist for a moment. */
async function withFolder(folder: string, work: () => Promise<string>): Promise<string> {
  const created = mkdirSync(folder, { recursive: true });
  try {
    return await work();
  } finally {
    try {
      if (created) rmdirSync(folder);
    } catch {
      // A build has begun to fill it.
    }
  }
}

function runMake(cwd: string, args: string[], input: string): Promise<string> {
  const env = { ...process.env, LC_ALL: 'C', MAKEFLAGS: '', PINTOS_DEBUG: '' };
  const options = { cwd, env, timeout: TIMEOUT_MS, maxBuffer: OUTPUT_LIMIT };
  return new Promise((succeed, fail) => {
    const make = execFile('make', [...OPTIONS, ...args], options, (error, stdout, stderr) => {
      if (error?.code === 'ENOENT') {
        fail(
          new UserError('This needs make to read the Makefiles, so install it and put it on PATH.'),
        );
      } else if (error?.killed || !stdout.includes('Updating goal targets')) {
        const cause = stderr.trim().split('\n').at(-1) || 'it did not finish';
        fail(new UserError(`make cannot read this tree’s Makefiles, so mend them: ${cause}`));
      } else succeed(stdout.replace(/\r\n/g, '\n').replace(/\\\n/g, ''));
    });
    make.stdin?.on('error', () => {}).end(input);
  });
}
