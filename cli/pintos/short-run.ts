import { setFlagsFromString } from 'node:v8';

const SHORT_RUN_MS = 700;
const LONG_RUN_MS = 2000;
/** Inlining, and the optimising of a loop while it runs. */
const COSTLY_FLAGS = ['turbo-inlining', 'use-osr'];

/**
 * Most tests end before V8's optimiser has earned back the time that it spends on these, so
 * they are left for the runs that turn out to be long.
 */
export async function expectShortRun<T>(run: () => Promise<T>): Promise<T> {
  const restore = (): void => COSTLY_FLAGS.forEach((flag) => setFlagsFromString(`--${flag}`));
  const timers = [
    setTimeout(restore, SHORT_RUN_MS),
    setTimeout(() => void discardOptimisedCode(), LONG_RUN_MS),
  ];
  for (const flag of COSTLY_FLAGS) setFlagsFromString(`--no-${flag}`);
  try {
    return await run();
  } finally {
    // The code cache is stamped with the flags, and the next start has the usual ones.
    timers.forEach(clearTimeout);
    restore();
  }
}

/**
 * V8 never goes back to what it optimised without those flags, and that is the hottest code.
 * Starting coverage is the one public call that makes it begin again. The session opens no port.
 */
async function discardOptimisedCode(): Promise<void> {
  try {
    const session = new (await import('node:inspector')).Session();
    session.connect();
    session.post('Profiler.enable');
    session.post('Profiler.startPreciseCoverage');
    session.post('Profiler.stopPreciseCoverage');
    session.disconnect();
  } catch {
    // A Node without an inspector only runs a little slower.
  }
}
