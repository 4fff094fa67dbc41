import { resolve, sep } from 'node:path';
import { findTree, projectFor, projectsOf } from '../../pintos/tree/tree';

/** `place` is a tree, or one of its projects such as threads/. */
export function builtProjectAt(place: string) {
  const root = findTree(place);
  if (!root) throw new Error(`PINTOS_TREE names no Pintos tree: ${place}`);
  const named = projectsOf(root).find(({ folder }) =>
    (resolve(place) + sep).startsWith(folder + sep),
  );
  const project = named ?? projectFor(root);
  if (!project.built) {
    throw new Error(`Run make in ${project.folder}, or name a built project in PINTOS_TREE.`);
  }
  return { root, project };
}
