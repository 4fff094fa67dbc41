import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { INSTALL_ROOT } from '../../pintos/install-root';
import { licenceNotices } from '../../scripts/licence-notices';
import { folderWith } from '../support/commands';

test('the build ships the licences of what it bundles and copies, and not of its tools', () => {
  const notices = readFileSync(join(INSTALL_ROOT, 'dist', 'THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['commander', 'iced-x86', '@vscode/debugadapter', 'vscode-jsonrpc']) {
    assert.match(notices, new RegExp(`^${name} [\\d.]+\\n[^=]*Copyright`, 'm'));
  }
  assert.doesNotMatch(notices, /^(esbuild|v86) /m);
});

test('a package without a licence file fails the build', () => {
  const folder = folderWith({ 'node_modules/bare/package.json': '{ "name": "bare" }' });
  assert.throws(
    () => licenceNotices([`${folder}/node_modules/bare/index.js`]),
    /bare has no licence/,
  );
});
