import { mkdirSync, readFileSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

/** Flags that give a new compiler or linker the behaviour that Pintos was written for. */
export const FIXES = {
  'common-symbols': { compiler: '-fcommon', linker: '' },
  'fixed-addresses': { compiler: '-fno-pie', linker: '' },
  'joined-segments': { compiler: '-Wl,-z,noseparate-code', linker: '-z noseparate-code' },
  'no-property-notes': { compiler: '-fcf-protection=none -Wa,-mx86-used-note=no', linker: '' },
} as const;

export type FixName = keyof typeof FIXES;

/** The flags of these fixes, as they are shown to the user. */
export function describeFixes(fixes: FixName[]): string {
  return fixes.map((name) => FIXES[name].linker || FIXES[name].compiler).join(' ');
}

/** Accepted fixes are kept with the user and not in the tree, which may be handed in. */
function storeFile(): string {
  const config = process.env.XDG_CONFIG_HOME || join(homedir(), '.config');
  return join(config, 'pintos-lab', 'build-flags.json');
}

function readStore(): Record<string, unknown> {
  try {
    return { ...(JSON.parse(readFileSync(storeFile(), 'utf8')) as object) };
  } catch {
    return {};
  }
}

export function acceptedFixes(root: string): FixName[] {
  const stored = readStore()[realpathSync(root)];
  const known = Object.keys(FIXES) as FixName[];
  return Array.isArray(stored) ? known.filter((name) => stored.includes(name)) : [];
}

export function acceptFixes(root: string, fixes: FixName[]): void {
  storeFixes(root, [...new Set([...acceptedFixes(root), ...fixes])]);
}

export function forgetFixes(root: string): void {
  storeFixes(root, undefined);
}

function storeFixes(root: string, fixes: FixName[] | undefined): void {
  const file = storeFile();
  const unfinished = `${file}.${process.pid}`;
  const store = { ...readStore(), [realpathSync(root)]: fixes };
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(unfinished, `${JSON.stringify(store, null, 2)}\n`);
  renameSync(unfinished, file);
}
