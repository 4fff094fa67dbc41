import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DebugInfo } from '../../debug-info/debug-info';
import { ElfFile, isElf, MAX_ELF_BYTES } from '../../debug-info/elf/elf-file';
import { projectsOf } from '../tree/tree';

/** Finds the host file that a program on a disk was copied from. */
export class HostBuilds {
  private testPrograms?: string[];

  constructor(
    private readonly treeRoot: string | undefined,
    private readonly origins: Record<string, string> = {},
  ) {}

  compare(name: string, bytes: Uint8Array): { hostBuild: string; stale: boolean } | undefined {
    let differing: string | undefined;
    for (const path of this.candidates(name, bytes)) {
      const built = readProgram(path);
      if (built?.equals(bytes)) return { hostBuild: path, stale: false };
      if (built) differing ??= path;
    }
    return differing === undefined ? undefined : { hostBuild: differing, stale: true };
  }

  /** The likeliest first. `-a` renames programs, so their own source file says more than the name. */
  private *candidates(name: string, bytes: Uint8Array): Generator<string> {
    const builtAs = sourceNameOf(bytes);
    if (Object.hasOwn(this.origins, name)) {
      const origin = this.origins[name];
      const built = readProgram(origin);
      // Another program may have been put under this name since, by other means.
      if (built && sourceNameOf(built) === builtAs) {
        yield origin;
        return;
      }
    }
    if (!this.treeRoot) return;
    for (const fileName of new Set([builtAs ?? name, name])) {
      if (fileName === basename(fileName)) yield join(this.treeRoot, 'examples', fileName);
      this.testPrograms ??= projectsOf(this.treeRoot).flatMap(({ buildFolder }) =>
        filesBelow(join(buildFolder, 'tests')),
      );
      yield* this.testPrograms.filter((path) => basename(path) === fileName);
    }
  }
}

/** The course's tests share one `main` and differ in `test_main`. */
function sourceNameOf(bytes: Uint8Array): string | undefined {
  try {
    const elf = new ElfFile(bytes);
    const main = elf.symbols.function('test_main') ?? elf.symbols.function('main');
    const source = main && new DebugInfo(elf).lineAt(main.address)?.file;
    return source && basename(source, '.c');
  } catch {
    // The guest can write anything after an ELF magic.
    return undefined;
  }
}

function readProgram(path: string): Buffer | undefined {
  try {
    const stats = statSync(path);
    const bytes = stats.isFile() && stats.size <= MAX_ELF_BYTES ? readFileSync(path) : undefined;
    return bytes && isElf(bytes) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function filesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((p) => join(folder, p));
  } catch {
    return [];
  }
}
