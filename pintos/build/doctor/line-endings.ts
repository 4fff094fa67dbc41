import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from '../build-result';

const SCRIPT_FOLDERS = ['.', 'utils', 'tests'];
const MAX_SCRIPT_BYTES = 1024 * 1024;
const MAX_NAMED = 3;

/** Make and the compiler take CRLF, but `#!/usr/bin/perl\r` names no program. */
export function examineLineEndings(root: string): Finding[] {
  const scripts = SCRIPT_FOLDERS.filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(folder, name)))
    .filter((path) => isCrlfScript(join(root, path)));
  if (scripts.length === 0) return [];
  const more = scripts.length > MAX_NAMED ? ` and ${scripts.length - MAX_NAMED} more` : '';
  return [
    {
      kind: 'crlf-scripts',
      cause: `Windows line endings (CRLF) keep ${scripts.slice(0, MAX_NAMED).join(', ')}${more} from running.`,
      remedy:
        `Convert with: perl -pi -e 's/\\r$//' ${scripts.join(' ')}. ` +
        '"git config core.autocrlf input" stops git from adding them again.',
    },
  ];
}

function isCrlfScript(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size > MAX_SCRIPT_BYTES) return false;
  return /^#![^\n]*\r\n/.test(readFileSync(path, 'latin1'));
}
