import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DebugInfo } from '../../debug-info/debug-info';
import { ElfFile } from '../../debug-info/elf/elf-file';
import { type KernelBuild, openKernelBuild } from '../tree/kernel-build';
import { isTree, projectsOf } from '../tree/tree';
import { UserError } from '../user-error';
import { type KernelLayout, kernelLayoutOf, UNKNOWN_LAYOUT } from './kernel-layout';

export interface DiskKernel extends KernelLayout {
  build: KernelBuild;
  /** When it was built. */
  modified: number;
}

/** The last one read from each kernel.o; undefined for a kernel without a file system. */
const layouts = new Map<string, { modified: number; layout: KernelLayout | undefined }>();

/** Never looks further down than src/: a disk in a download folder belongs to no tree in it. */
export function treeAround(path: string): string | undefined {
  for (let folder = dirname(resolve(path)); ; folder = dirname(folder)) {
    const root = [folder, join(folder, 'src')].find(isTree);
    if (root || folder === dirname(folder)) return root;
  }
}

/** The kernels that may use a disk: the chosen one, the one beside it, or its tree's, newest first. */
export function kernelsFor(diskPath: string, chosen?: string): DiskKernel[] {
  if (chosen !== undefined) return [kernelAt(chosen)];
  const folder = dirname(resolve(diskPath));
  const [beside] = kernelsIn([folder, join(folder, 'build')]);
  if (beside) return [beside];
  const root = treeAround(diskPath);
  return kernelsIn(root ? projectsOf(root).map((project) => project.buildFolder) : []).sort(
    (a, b) => b.modified - a.modified,
  );
}

function kernelAt(folder: string): DiskKernel {
  const build = openKernelBuild(folder);
  const modified = modifiedAt(build);
  if (layouts.get(build.symbols)?.modified !== modified) {
    layouts.set(build.symbols, { modified, layout: readLayout(build.symbols) });
  }
  const layout = layouts.get(build.symbols)?.layout;
  if (!layout) {
    throw new UserError(`The kernel in ${build.folder} has no file system. Use that of userprog.`);
  }
  return { ...layout, build, modified };
}

function kernelsIn(folders: string[]): DiskKernel[] {
  return folders
    .filter((folder) => existsSync(join(folder, 'kernel.o')))
    .flatMap((folder) => {
      try {
        return [kernelAt(folder)];
      } catch {
        // Half built or not for us. The image alone then decides.
        return [];
      }
    });
}

function readLayout(symbols: string): KernelLayout | undefined {
  try {
    const elf = new ElfFile(readFileSync(symbols), symbols);
    return elf.symbols.has('filesys_init') ? kernelLayoutOf(new DebugInfo(elf)) : undefined;
  } catch {
    // It may boot all the same.
    return UNKNOWN_LAYOUT;
  }
}

function modifiedAt(build: KernelBuild): number {
  return statSync(build.symbols, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}
