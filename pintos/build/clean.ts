import { existsSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../user-error';
import { describeMissingTool } from './doctor/missing-tool';
import { make, type MakeOptions } from './make';
import { buildsPrograms } from './programs';
import { findToolchain } from './toolchain';

/**
 * Removes what was built for a kernel and for examples/. The project's own `make clean`
 * is not used, because it deletes the disks in the build folder too.
 */
export async function clean(kernel: string, options: MakeOptions): Promise<boolean> {
  const root = dirname(dirname(kernel));
  const toolchain = await findToolchain(root);
  if ('missing' in toolchain) {
    const { cause, remedy } = describeMissingTool(toolchain);
    throw new UserError(`Nothing was removed, for it could not be built again. ${cause} ${remedy}`);
  }
  for (const name of existsSync(kernel) ? readdirSync(kernel) : []) {
    if (!name.endsWith('.dsk')) rmSync(join(kernel, name), { recursive: true, force: true });
  }
  options.onOutput?.(`Emptied ${kernel}, but for its disks.\n`);
  const examples = join(root, 'examples');
  return !buildsPrograms(examples) || (await make(root, examples, ['clean'], options)).status === 0;
}
