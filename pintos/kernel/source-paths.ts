import { realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

/**
 * Maps the paths that a compiler recorded to files on this machine. The tree may have been built
 * in a container, copied or moved, so a file in the local tree wins over the recorded place.
 */
export class SourcePaths {
  private readonly locals = new Map<string, string | undefined>();
  private readonly replacements: [from: string[], to: string][];

  constructor(
    private readonly roots: string[],
    sourceMap: Record<string, string> = {},
  ) {
    this.replacements = Object.entries(sourceMap)
      .map(([from, to]): [string[], string] => [partsOf(from), to])
      .sort(([a], [b]) => b.length - a.length);
  }

  toLocal(recorded: string): string | undefined {
    if (!this.locals.has(recorded)) this.locals.set(recorded, this.guesses(recorded).find(isFile));
    return this.locals.get(recorded);
  }

  /** The module's names for a local file. Whole paths are compared: there are two syscall.c. */
  toRecorded(local: string, info: DebugInfo): string[] {
    const wanted = identityOf(local);
    const name = partsOf(wanted).at(-1)?.toLowerCase();
    return info.sourceFiles().filter((recorded) => {
      if (partsOf(recorded).at(-1)?.toLowerCase() !== name) return false;
      const path = this.toLocal(recorded);
      return path !== undefined && identityOf(path) === wanted;
    });
  }

  private guesses(recorded: string): string[] {
    const parts = partsOf(recorded);
    const mapped = this.replacements
      .filter(([from]) => from.every((part, index) => part === parts[index]))
      .map(([from, to]) => join(to, ...parts.slice(from.length)));
    // The longest tail first, and never the bare name, which could be another folder's file.
    const tails = parts.map((_, index) => parts.slice(index)).filter((tail) => tail.length > 1);
    const local = tails.flatMap((tail) => this.roots.map((root) => join(root, ...tail)));
    return [...mapped, ...local, recorded];
  }
}

function partsOf(path: string): string[] {
  return path
    .replace(/^[A-Za-z]:/, (drive) => drive[0].toLowerCase())
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.');
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The same text for every way to reach one file. */
function identityOf(path: string): string {
  let real = path;
  try {
    real = realpathSync.native(path);
  } catch {
    // A file that is gone is known by its path alone.
  }
  return (IGNORES_CASE ? real.toLowerCase() : real).normalize();
}
