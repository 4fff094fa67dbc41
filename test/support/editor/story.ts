import { it } from 'node:test';

/** An `it` for tests that build on each other. After a failure the rest would each time out. */
export function story() {
  let failed = false;
  return (name: string, body: () => Promise<void>) =>
    it(name, async (test) => {
      if (failed) return test.skip('an earlier step failed');
      failed = true;
      await body();
      failed = false;
    });
}
