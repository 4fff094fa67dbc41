import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { UserError } from '../user-error';

const MAX_DEPTH = 5;
const MAX_FOLDERS = 3000;
const SKIPPED_FOLDERS = /^(\..*|node_modules|build)$/;
const COURSE_ORDER = ['threads', 'userprog', 'vm', 'filesys'];

/** A folder in which `make` builds a kernel. */
export interface Project {
  name: string;
  folder: string;
  buildFolder: string;
  built: boolean;
}

export function isTree(folder: string): boolean {
  return ['Make.config', 'Makefile.build', 'threads'].every((name) =>
    existsSync(join(folder, name)),
  );
}

/** The root of the tree at or above `start`, or else of the nearest one below it. */
export function findTree(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (isTree(folder)) return folder;
    if (folder === dirname(folder)) return findTreesBelow(start)[0];
  }
}

/** Nearest first. The search is bounded, because `top` may be a whole home folder. */
export function findTreesBelow(top: string): string[] {
  const trees: string[] = [];
  const queue = [{ folder: resolve(top), depth: 0 }];
  for (const { folder, depth } of queue) {
    if (isTree(folder)) trees.push(folder);
    else if (depth < MAX_DEPTH) {
      for (const name of subfoldersOf(folder).slice(0, MAX_FOLDERS - queue.length)) {
        queue.push({ folder: join(folder, name), depth: depth + 1 });
      }
    }
  }
  return trees;
}

export function projectsOf(root: string): Project[] {
  const present = subfoldersOf(root).filter((name) => existsSync(join(root, name, 'Make.vars')));
  const names = new Set([...COURSE_ORDER.filter((name) => present.includes(name)), ...present]);
  return [...names].map((name) => {
    const folder = join(root, name);
    const buildFolder = join(folder, 'build');
    return { name, folder, buildFolder, built: existsSync(join(buildFolder, 'kernel.o')) };
  });
}

/** The project that a file or a test name such as `tests/vm/page-linear` belongs to. */
export function projectFor(root: string, file = ''): Project {
  const projects = projectsOf(root);
  if (projects.length === 0) {
    throw new UserError(`No folder of ${root} has a Make.vars, so restore it from your handout.`);
  }
  const parts = (isAbsolute(file) ? relative(root, file) : file).split(/[\\/]/);
  const named = (name?: string): Project | undefined => projects.find((p) => p.name === name);
  return named(projectNameOf(parts)) ?? named('userprog') ?? projects[0];
}

function projectNameOf([top, second, third]: string[]): string | undefined {
  if (second === 'build') return top;
  if (top === 'tests') return second === 'filesys' && third === 'base' ? 'userprog' : second;
  // The sources in threads/, devices/ and filesys/ are part of the userprog kernel too.
  return top === 'vm' || second === undefined ? top : undefined;
}

function subfoldersOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() || entry.isSymbolicLink())
      .map((entry) => entry.name)
      .filter((name) => !SKIPPED_FOLDERS.test(name))
      .sort();
  } catch {
    return [];
  }
}
