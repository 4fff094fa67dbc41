import { setFlagsFromString } from 'node:v8';

const SHORT_RUN_MS = 700;
/** Inlining, and the optimising of a loop while it runs. */
const COSTLY_FLAGS = ['turbo-inlining', 'use-osr'];

/**
 * Most tests end before V8's optimiser has earned back the time that it spends on these, so
 * they are left for the runs that turn out to be long.
 */
export async function expectShortRun<T>(run: () => Promise<T>): Promise<T> {
  const restore = (): void => COSTLY_FLAGS.forEach((flag) => setFlagsFromString(`--${flag}`));
  const timer = setTimeout(restore, SHORT_RUN_MS);
  for (const flag of COSTLY_FLAGS) setFlagsFromString(`--no-${flag}`);
  try {
    return await run();
  } finally {
    // The code cache is stamped with the flags, and the next start has the usual ones.
    clearTimeout(timer);
    restore();
  }
}
