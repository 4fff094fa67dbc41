import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { INSTALL_ROOT } from '../../../pintos/install-root';

const SUITES = join(INSTALL_ROOT, 'test/extension');

/**
 * Bundles every *.host.ts into the kind of module that an editor runs as `extensionTestsPath`.
 * Mocha's output reaches no browser, so it also goes to the file `results`.
 */
export async function bundleHostSuites(folder: string) {
  const [module, results] = ['suites.cjs', 'results.json'].map((name) => join(folder, name));
  const files = readdirSync(SUITES, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.host.ts'))
    .map((path) => `require(${JSON.stringify(join(SUITES, path))});`);
  await build({
    stdin: {
      contents: `
        const { runMocha } = require('./run-mocha');
        exports.run = () => runMocha(${JSON.stringify(results)}, () => { ${files.join('')} });`,
      resolveDir: import.meta.dirname,
    },
    outfile: module,
    bundle: true,
    platform: 'node',
    alias: { mocha: createRequire(import.meta.url).resolve('mocha') },
    external: ['vscode', createRequire(import.meta.url).resolve('mocha')],
    logLevel: 'error',
  });
  return { module, results };
}
