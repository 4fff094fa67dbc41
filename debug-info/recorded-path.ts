const ROOT = /^(?:[A-Za-z]:\/|\/\/(?=[^/])|\/)/;

/** Joins path parts as the compiler's host would have, whatever host reads them now. */
export function joinRecordedPath(...parts: string[]): string {
  let root = '';
  let names: string[] = [];
  for (const part of parts.map((text) => text.replaceAll('\\', '/'))) {
    const ownRoot = ROOT.exec(part)?.[0] ?? '';
    if (ownRoot) [root, names] = [ownRoot, []];
    for (const name of part.slice(ownRoot.length).split('/')) {
      if (name === '' || name === '.') continue;
      if (name !== '..') names.push(name);
      else if (names.length > 0 && names.at(-1) !== '..') names.pop();
      else if (!root) names.push(name);
    }
  }
  return root + names.join('/');
}

/** Whether `suffix` is the whole path, or its last folders and name. */
export function pathEndsWith(path: string | undefined, suffix: string): boolean {
  return path !== undefined && (path === suffix || path.endsWith(`/${suffix}`));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
