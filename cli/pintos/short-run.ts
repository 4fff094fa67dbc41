import { setFlagsFromString } from 'node:v8';

const SHORT_RUN_MS = 700;

/**
 * Most tests end before V8's optimiser has earned back the time that it spends on inlining, so
 * that is left for the runs that turn out to be long.
 */
export async function expectShortRun<T>(run: () => Promise<T>): Promise<T> {
  const restore = (): void => setFlagsFromString('--turbo-inlining');
  const timer = setTimeout(restore, SHORT_RUN_MS);
  setFlagsFromString('--no-turbo-inlining');
  try {
    return await run();
  } finally {
    // The code cache is stamped with the flags, and the next start has the usual ones.
    clearTimeout(timer);
    restore();
  }
}
