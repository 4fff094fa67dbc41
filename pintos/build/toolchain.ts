import { statSync } from 'node:fs';
import { join } from 'node:path';
import { runProcess, STATUS_NOT_FOUND } from './run-process';
import { withScratchFolder } from './scratch-folder';

export interface Toolchain {
  /** Commands as a Makefile has them, options included. */
  compiler: string;
  linker: string;
  /** Set if the tree's own compiler does not work here, and this cross compiler stands in. */
  prefix?: string;
}

export interface MissingTool {
  missing: 'make' | 'compiler';
  /** The command that the tree asks for. */
  wanted: string;
}

/** Homebrew's and Debian's names for compilers that make i386 ELF on any processor. */
const CROSS_PREFIXES = [
  'i386-elf-',
  'i686-elf-',
  'x86_64-elf-',
  'i686-linux-gnu-',
  'x86_64-linux-gnu-',
];
const PRINT_TOOLS = '$(info tools|$(CC)|$(LD))\npintos-lab-tools: ;\n';

const working = new Map<string, Toolchain>();

/** The tools that build this tree on this computer, found by trying them. */
export async function findToolchain(root: string): Promise<Toolchain | MissingTool> {
  const changed = statSync(join(root, 'Make.config'), { throwIfNoEntry: false })?.mtimeMs;
  const key = [root, changed, process.env.PATH].join('\0');
  const found = working.get(key) ?? (await searchToolchain(root));
  if (!('missing' in found)) working.set(key, found);
  return found;
}

async function searchToolchain(root: string): Promise<Toolchain | MissingTool> {
  const args = ['-s', '-f', 'Make.config', '-f', '-', 'SRCDIR=.', 'pintos-lab-tools'];
  const { status, output } = await runProcess('make', args, root, { input: PRINT_TOOLS });
  if (status === STATUS_NOT_FOUND) return { missing: 'make', wanted: 'make' };
  const [, compiler = 'gcc', linker = 'ld'] = /^tools\|(.*?)\s*\|(.*?)\s*$/m.exec(output) ?? [];
  const candidates: Toolchain[] = [
    { compiler, linker },
    ...CROSS_PREFIXES.map((prefix) => ({
      compiler: `${prefix}gcc -m32`,
      linker: `${prefix}ld -melf_i386`,
      prefix,
    })),
  ];
  for (const candidate of candidates) if (await makesI386(candidate)) return candidate;
  return { missing: 'compiler', wanted: compiler.split(' ')[0] };
}

function makesI386({ compiler, linker }: Toolchain): Promise<boolean> {
  return withScratchFolder(async (folder) => {
    const probe = `${compiler} -m32 -x c -c - -o a.o && ${linker} -melf_i386 -r a.o -o b.o`;
    return (await runProcess(probe, [], folder, { shell: true, input: 'int a;\n' })).status === 0;
  });
}
