import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../user-error';
import { describeMissingTool } from './doctor/missing-tool';
import { make, type MakeOptions } from './make';
import { findToolchain } from './toolchain';

/**
 * Removes what was built for a kernel and for examples/. It cleans inside the build folder,
 * because the project's own `make clean` deletes that folder with the disks in it.
 */
export async function clean(kernel: string, options: MakeOptions): Promise<boolean> {
  const root = dirname(dirname(kernel));
  const toolchain = await findToolchain(root);
  if ('missing' in toolchain) {
    const { cause, remedy } = describeMissingTool(toolchain);
    throw new UserError(`Nothing was removed, for it could not be built again. ${cause} ${remedy}`);
  }
  for (const folder of [kernel, join(root, 'examples')]) {
    if (!existsSync(join(folder, 'Makefile'))) continue;
    if ((await make(root, folder, ['clean'], options)).status !== 0) return false;
  }
  return true;
}
