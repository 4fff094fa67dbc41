import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { acceptedFixes, FIXES, type FixName } from './fixes';
import { type ProcessOptions, type ProcessResult, runProcess } from './run-process';
import { withScratchFolder } from './scratch-folder';
import { findToolchain, type Toolchain } from './toolchain';

export interface MakeOptions extends ProcessOptions {
  /** Instead of those that the user has accepted for the tree. */
  fixes?: FixName[];
}

/** Makefiles name some of these outright, so a cross compiler's versions go first on PATH. */
const BINUTILS = ['ar', 'ranlib', 'nm', 'objcopy', 'objdump'];

/** Runs make in a folder of the tree, with the compiler and flags that the tree needs here. */
export async function make(
  root: string,
  folder: string,
  args: string[],
  options: MakeOptions = {},
): Promise<ProcessResult> {
  const toolchain = await findToolchain(root);
  if ('missing' in toolchain) return runProcess('make', args, folder, options);
  const allArgs = [...args, ...toolVariables(toolchain, options.fixes ?? acceptedFixes(root))];
  const { prefix } = toolchain;
  if (!prefix) return runProcess('make', allArgs, folder, options);
  return withScratchFolder((standIns) => {
    writeStandIns(standIns, prefix);
    const PATH = standIns + delimiter + (options.env?.PATH ?? process.env.PATH);
    const env = { ...options.env, PATH };
    return runProcess('make', [...allArgs, 'OBJCOPY=objcopy'], folder, { ...options, env });
  });
}

/** The flags ride on CC and LD: setting CFLAGS would replace the tree's own. */
function toolVariables({ compiler, linker, prefix }: Toolchain, fixes: FixName[]): string[] {
  if (fixes.length === 0 && !prefix) return [];
  return [
    `CC=${[compiler, ...fixes.map((name) => FIXES[name].compiler)].join(' ')}`,
    `LD=${[linker, ...fixes.map((name) => FIXES[name].linker)].filter(Boolean).join(' ')}`,
  ];
}

function writeStandIns(folder: string, prefix: string): void {
  for (const tool of BINUTILS) {
    writeFileSync(join(folder, tool), `#!/bin/sh\nexec ${prefix}${tool} "$@"\n`, { mode: 0o755 });
  }
}
