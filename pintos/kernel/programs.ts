import { closeSync, openSync, readdirSync, readSync, realpathSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { isElf, type ElfFile } from '../../debug-info/elf/elf-file';
import type { BootPlan } from '../boot/boot-plan';
import { loadDebugInfo } from './load-debug-info';

const ELF_HEADER_SIZE = 52;
const E_TYPE = 16;
const E_ENTRY = 24;
const ET_EXEC = 2;
const MAX_FILES_SEARCHED = 20_000;
const NEVER_A_PROGRAM = /\.([acdhoS]|ck|pm|output|result|errors|dsk|tar|txt)$/;

/** A user program on the host. */
export class Program {
  readonly name: string;
  readonly info: DebugInfo;

  constructor(readonly path: string) {
    this.name = basename(path);
    this.info = loadDebugInfo(path);
  }

  get elf(): ElfFile {
    return this.info.elf;
  }
}

export interface PutFile {
  path: string;
  as: string;
}

/** The host's executables, among which to look for what the guest has loaded. */
export class ProgramCatalog {
  private readonly programs = new Map<string, Program | undefined>();
  private entries: Map<string, number> | undefined;

  constructor(
    private readonly puts: PutFile[],
    private readonly folders: string[],
  ) {}

  /** The programs that this run puts on the disk. */
  get put(): Program[] {
    return this.open(this.puts.map((file) => file.path));
  }

  putAs(name: string): Program | undefined {
    return this.open(this.puts.filter((file) => file.as === name).map((file) => file.path)).at(-1);
  }

  startingAt(entry: number): Program[] {
    const paths = [...this.search()].filter(([, start]) => start === entry).map(([path]) => path);
    return [...new Set([...this.put.filter((it) => it.elf.entry === entry), ...this.open(paths)])];
  }

  named(name: string): Program[] {
    return this.open([...this.search().keys()].filter((path) => basename(path) === name));
  }

  private open(paths: string[]): Program[] {
    return paths.flatMap((path) => {
      if (!this.programs.has(path)) this.programs.set(path, this.load(path));
      return this.programs.get(path) ?? [];
    });
  }

  /** Tests put corrupt executables on purpose; those are data to us. */
  private load(path: string): Program | undefined {
    try {
      const real = realpathSync(path);
      if (real !== path) return this.open([real])[0];
      return readEntry(path) === undefined ? undefined : new Program(path);
    } catch {
      return undefined;
    }
  }

  private search(): Map<string, number> {
    if (this.entries) return this.entries;
    this.entries = new Map();
    const folders = [...this.folders];
    let budget = MAX_FILES_SEARCHED;
    for (const folder of folders) {
      for (const item of listFolder(folder)) {
        if (budget-- <= 0) return this.entries;
        const path = join(folder, item.name);
        if (item.isDirectory()) folders.push(path);
        if (!item.isFile() || NEVER_A_PROGRAM.test(item.name)) continue;
        const entry = readEntry(path);
        if (entry !== undefined) this.entries.set(path, entry);
      }
    }
    return this.entries;
  }
}

/** What a boot puts, the tree's examples and the build's tests. */
export function programsFor(
  plan: Pick<BootPlan, 'puts' | 'symbols'>,
  treeRoot?: string,
): ProgramCatalog {
  const puts = plan.puts.flatMap(({ source, as }) =>
    'file' in source ? [{ path: source.file, as }] : [],
  );
  const build = plan.symbols && dirname(plan.symbols);
  const root = treeRoot ?? (build && join(build, '..', '..'));
  const folders = [root && join(root, 'examples'), build && join(build, 'tests')];
  return new ProgramCatalog(
    puts,
    folders.filter((folder): folder is string => Boolean(folder)),
  );
}

function listFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The entry point of an executable, from its header alone. */
function readEntry(path: string): number | undefined {
  const header = Buffer.alloc(ELF_HEADER_SIZE);
  try {
    const file = openSync(path, 'r');
    try {
      readSync(file, header);
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
  const executable = isElf(header) && header.readUInt16LE(E_TYPE) === ET_EXEC;
  return executable ? header.readUInt32LE(E_ENTRY) : undefined;
}
