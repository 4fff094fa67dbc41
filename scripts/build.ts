import * as esbuild from 'esbuild';
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { licenceNotices } from './licence-notices';

const COMMANDS: Record<string, string> = {
  pintos: 'cli/pintos/start.ts',
  'pintos-mkdisk': 'cli/mkdisk/main.ts',
  'pintos-lab': 'cli/lab/main.ts',
  'pintos-debug-adapter': 'debug-adapter/main.ts',
};

const DISASSEMBLER = 'node_modules/iced-x86';

/** Every `*.worker.ts` and `*.webview.ts` is a bundle of its own, named after the file. */
function entriesEndingIn(suffix: string): Record<string, string> {
  const entries: Record<string, string> = {};
  for (const folder of ['extension', 'debug-adapter', 'cli', 'pintos']) {
    for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
      if (path.endsWith(suffix)) entries[path.replace(/^.*[\\/]|\.ts$/g, '')] = `${folder}/${path}`;
    }
  }
  return entries;
}

const watching = process.argv.includes('--watch');
const common: esbuild.BuildOptions = {
  bundle: true,
  outdir: 'dist',
  logLevel: 'warning',
  sourcemap: watching,
  metafile: true,
  // Or a linked node_modules would leave its real path in the bundles.
  preserveSymlinks: true,
};
const forNode: esbuild.BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  outExtension: { '.js': '.cjs' },
  external: ['vscode'],
  define: { 'import.meta.url': 'bundleUrl' },
  inject: ['scripts/bundle-url.ts'],
};
const bundles: esbuild.BuildOptions[] = [
  { ...forNode, entryPoints: COMMANDS, banner: { js: '#!/usr/bin/env node' } },
  {
    ...forNode,
    entryPoints: { extension: 'extension/main.ts', ...entriesEndingIn('.worker.ts') },
  },
  {
    ...forNode,
    // cli/pintos/start.ts runs this one as a script, whose value is the module's function.
    entryPoints: { 'pintos.bundle': 'cli/pintos/main.ts' },
    banner: { js: '(function (require, __filename) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    // Without comments it is ASCII, which loads several milliseconds sooner.
    minifyWhitespace: true,
    lineLimit: 200,
  },
  { ...common, entryPoints: entriesEndingIn('.webview.ts') },
];

rmSync('dist', { recursive: true, force: true });
// The disassembler reads its WebAssembly from beside itself, so it is copied and not bundled.
cpSync(DISASSEMBLER, 'dist/iced-x86', {
  recursive: true,
  filter: (path) => !/(\.d\.ts|\.md|tests)$/.test(path),
});
if (watching) {
  for (const options of bundles) await (await esbuild.context(options)).watch();
} else {
  const results = await Promise.all(bundles.map((options) => esbuild.build(options)));
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licenceNotices([...inputs, `${DISASSEMBLER}/`]));
  for (const name of Object.keys(COMMANDS)) chmodSync(`dist/${name}.cjs`, 0o755);
}
