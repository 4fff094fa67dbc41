import { writeFileSync } from 'node:fs';
import Mocha from 'mocha';

export interface HostResult {
  title: string;
  error?: string;
}

/** Runs inside the extension host. */
export async function runMocha(resultsFile: string, defineSuites: () => void): Promise<void> {
  const mocha = new Mocha({ timeout: 120_000 });
  mocha.suite.emit('pre-require', globalThis, undefined, mocha);
  defineSuites();
  const results: HostResult[] = [];
  const failures = await new Promise((resolve) => {
    mocha
      .run(resolve)
      .on('pass', (test) => results.push({ title: test.fullTitle() }))
      .on('fail', (test, error) => results.push({ title: test.fullTitle(), error: error.stack }));
  });
  writeFileSync(resultsFile, JSON.stringify(results));
  if (failures) throw new Error(`${failures} tests failed.`);
}
