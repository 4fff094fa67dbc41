import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { type KernelBuild, openKernelBuild, refuseUnsupportedTree } from '../tree/kernel-build';
import { findTree, projectFor, projectsOf } from '../tree/tree';
import { UserError } from '../user-error';

/** A checkout or a copy writes its files within a moment, in no special order. */
const SAME_MOMENT_MS = 10_000;

/** The kernel of the project that `path` lies in, or else the first built one that runs programs. */
export function chooseBuild(path: string): KernelBuild {
  if (!existsSync(path)) throw new UserError(`There is no folder ${path}; name your Pintos tree.`);
  if (existsSync(join(path, 'kernel.o'))) return openKernelBuild(path);
  const root = findTree(path);
  if (root === undefined) {
    throw new UserError(
      `There is no Pintos tree in ${path}; name the folder that holds Make.config.`,
    );
  }
  refuseUnsupportedTree(root);
  const projects = projectsOf(root).filter(({ name }) => name !== 'threads');
  const named = projects.find(({ folder }) => folder === resolve(path));
  const project = named ?? projects.find(({ built }) => built) ?? projectFor(root);
  return openKernelBuild(project.buildFolder);
}

/** A source file of the lab that was changed after the kernel was built, relative to the tree. */
export function newerSource({ folder, symbols }: KernelBuild): string | undefined {
  const root = join(folder, '..', '..');
  const modified = (file: string): number =>
    statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const built = modified(symbols);
  const newer = ['userprog', 'threads', 'filesys', 'lib']
    .map((name) => join(root, name))
    .filter((sources) => existsSync(sources))
    .flatMap((sources) => readdirSync(sources).map((name) => join(sources, name)))
    .find((file) => /\.[ch]$/.test(file) && modified(file) > built + SAME_MOMENT_MS);
  return newer && relative(root, newer);
}
