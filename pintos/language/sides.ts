import { relative } from 'node:path';

/** Where a file's code runs. The rest of lib/ is compiled into both. */
export type Side = 'kernel' | 'user' | 'both';

const USER = /^(examples|lib\/user|tests(?!\/(threads|devices|internal|[\w-]*kernel)\/))\//;

export function sideOf(root: string, file: string): Side {
  const path = relative(root, file).replaceAll('\\', '/');
  if (USER.test(path)) return 'user';
  return /^lib\/[^/]+$/.test(path) ? 'both' : 'kernel';
}
