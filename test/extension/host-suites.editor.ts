import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { it } from 'node:test';
import { INSTALL_ROOT } from '../../pintos/install-root';
import { bundleHostSuites } from '../support/editor/host-suites';
import type { HostResult } from '../support/editor/run-mocha';
import { TestBench } from '../support/editor/test-bench';
import { copySampleInto } from '../support/editor/use-editor';

it('passes the suites that run inside the extension host', { timeout: 400_000 }, async (test) => {
  // A server of its own: the option that lets it run suites also hides all notifications.
  const bench = new TestBench();
  test.after(() => bench.stop());
  await bench.start(['--vscode-option', 'enable-smoke-test-driver']);
  const { module, results } = await bundleHostSuites(bench.scratch);
  const page = await bench.newPage();
  let finish: (status: number) => void;
  const finished = new Promise<number>((resolve) => (finish = resolve));
  await page.exposeFunction('codeAutomationExit', (status: number) => finish(status));
  await page.exposeFunction('codeAutomationLog', () => {});
  await page.goto(
    bench.server.urlOf(copySampleInto(bench.scratch), {
      extensionDevelopmentPath: bench.server.uriOf(resolve(INSTALL_ROOT)),
      extensionTestsPath: bench.server.uriOf(module),
    }),
  );
  const status = await finished;

  const ran: HostResult[] = JSON.parse(readFileSync(results, 'utf8'));
  for (const { title, error } of ran) await test.test(title, () => assert.ok(!error, error));
  assert.ok(ran.length > 0);
  assert.equal(status, 0);
});
