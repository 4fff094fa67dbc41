import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { INSTALL_ROOT } from '../../pintos/install-root';

const RUNNER = createRequire(import.meta.url).resolve('vscode-tmgrammar-test/dist/unit.js');

for (const name of ['assembly', 'linker-script', 'output']) {
  test(`the grammar gives the scopes that ${name}.fixture marks`, () => {
    const args = [RUNNER, `test/syntaxes/${name}.fixture`];
    const run = spawnSync(process.execPath, args, { cwd: INSTALL_ROOT, encoding: 'utf8' });
    assert.equal(run.status, 0, run.stdout + run.stderr);
    assert.match(run.stdout, /^✓ /);
  });
}
