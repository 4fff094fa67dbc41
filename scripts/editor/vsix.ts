import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { INSTALL_ROOT } from '../../pintos/install-root';

const MAX_BYTES = 5_000_000;

/** Packs what `files` in package.json lists, from an existing build. Returns the file's path. */
export async function packageExtension(folder: string): Promise<string> {
  const manifest = readFileSync(join(INSTALL_ROOT, 'package.json'), 'utf8');
  const { name, version } = JSON.parse(manifest) as { name: string; version: string };
  const packagePath = join(folder, `${name}-${version}.vsix`);
  await createVSIX({
    cwd: INSTALL_ROOT,
    packagePath,
    // All of them are in the bundles.
    dependencies: false,
    allowMissingRepository: true,
    allowUnusedFilesPattern: true,
    rewriteRelativeLinks: false,
  });
  const { size } = statSync(packagePath);
  if (size > MAX_BYTES) throw new Error(`${packagePath} has ${size} bytes, over ${MAX_BYTES}.`);
  return packagePath;
}
