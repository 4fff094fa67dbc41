// Runs the *.host.ts suites in desktop VS Code: the one that VSCODE_PATH names, or a downloaded one.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import { copySampleTo } from '../../../pintos/sample-copy';
import { bundleHostSuites } from './host-suites';

const scratch = mkdtempSync(join(tmpdir(), 'pintos-desktop-'));
try {
  const folder = join(scratch, 'sample');
  copySampleTo(folder);
  await runTests({
    vscodeExecutablePath: process.env.VSCODE_PATH,
    extensionDevelopmentPath: resolve(INSTALL_ROOT),
    extensionTestsPath: (await bundleHostSuites(scratch)).module,
    launchArgs: [folder, '--disable-extensions', `--user-data-dir=${join(scratch, 'data')}`],
  });
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
