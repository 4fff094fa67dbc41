import { createHash } from 'node:crypto';
import type { DiskImage } from '../../emulator/disk-image';
import { DiskError, nameTaken, noSuchFile } from './disk-error';
import { type Errand, runErrand } from './kernel-errand';
import { checkName, decodeName } from './names';
import type { DiskKernel } from './nearby-kernel';
import { readSectors, writeSectors } from './sectors';

export interface KernelFile {
  name: string;
  /** Missing if the kernel lists the name but fails to read it. */
  bytes?: Uint8Array;
  damage?: string;
}

const LISTING = /Files in the root directory:\r?\n([^]*?)End of listing\./;
/** Of the 128 bytes of a kernel command line, what is left for naming files. */
const COMMAND_LINE_BUDGET = 120;
const LONGEST_ACTION = 'append';
const MOST_FILES = 1000;
/** A kernel that fails may take long to do so. */
const MOST_FAILED_BOOTS = 12;

/** Booting takes a moment, and a view asks for the same listing again and again. */
let lastListing: { key: string; files: KernelFile[] } | undefined;

/** A file system in a student's own layout. Their kernel does all the work, on a copy. */
export class KernelFileSystem {
  private knownNames?: string[];
  private failures = 0;

  constructor(
    private readonly volume: DiskImage,
    readonly kernel: DiskKernel,
  ) {}

  /** The kernel's `ls` gives no sizes, so every file is fetched. */
  async list(): Promise<KernelFile[]> {
    const hash = createHash('sha256').update(this.snapshot()).digest('hex');
    const key = JSON.stringify([hash, this.kernel]);
    if (lastListing?.key === key) return lastListing.files;
    const files: KernelFile[] = [];
    for (const batch of inBatches(await this.names())) files.push(...(await this.fetch(batch)));
    lastListing = { key, files };
    return files;
  }

  async read(name: string): Promise<Uint8Array> {
    const [{ bytes, damage }] = await this.fetch([name]);
    if (bytes) return bytes;
    await this.requireFile(name);
    throw new DiskError('kernel-failed', damage ?? '');
  }

  async create(name: string, bytes: Uint8Array): Promise<void> {
    this.checkPath(name);
    if ((await this.names()).includes(name)) throw nameTaken(name);
    await this.change({ task: `put "${name}"`, puts: [{ name, bytes }] });
    // A buffer cache that is not flushed at power-off loses the file without a word.
    const [{ bytes: stored }] = await this.fetch([name]);
    if (!stored || !Buffer.from(stored).equals(bytes)) {
      throw new DiskError(
        'kernel-failed',
        `Your kernel accepted "${name}" but does not give it back after a restart, so the disk is unchanged. ` +
          'Check that filesys_done writes everything to the disk.',
      );
    }
  }

  async replace(name: string, bytes: Uint8Array): Promise<void> {
    const exists = name.includes('/')
      ? (await this.fetch([name]))[0].bytes
      : (await this.names()).includes(name);
    if (exists) await this.remove(name);
    await this.create(name, bytes);
  }

  async remove(name: string): Promise<void> {
    await this.requireFile(name);
    const others = this.knownNames?.filter((other) => other !== name);
    await this.change({ task: `delete "${name}"`, actions: ['rm', name] });
    this.knownNames = others;
  }

  async rename(from: string, to: string): Promise<void> {
    if (from === to) return;
    await this.create(to, await this.read(from));
    await this.remove(from);
  }

  async format(): Promise<void> {
    // Some kernels start a shell when they are given no action.
    await this.change({ task: 'format the disk', actions: ['-f', 'ls'] });
  }

  private async names(): Promise<string[]> {
    if (this.knownNames) return this.knownNames;
    const { output } = await this.ask({ task: 'list the disk', actions: ['ls'] });
    const listing = LISTING.exec(output)?.[1];
    if (listing === undefined) {
      throw new DiskError(
        'kernel-failed',
        'The ls action of your kernel prints no listing as handed out. Restore fsutil_ls.',
      );
    }
    const names = listing
      .split(/\r?\n/)
      .map((line) => decodeName(Buffer.from(line, 'latin1')))
      .filter((name) => !['', '.', '..'].includes(name) && costOf(name) <= COMMAND_LINE_BUDGET);
    return (this.knownNames = [...new Set(names)].slice(0, MOST_FILES));
  }

  /** Only the root directory can be listed, so the kernel judges a path with a slash. */
  private async requireFile(name: string): Promise<void> {
    if (name.includes('/')) return;
    const names = await this.names();
    if (names.includes(name)) return;
    throw noSuchFile(
      name,
      names.map((other) => ({ name: other })),
    );
  }

  private checkPath(path: string): void {
    for (const part of path.replace(/^\//, '').split('/')) checkName(part, this.kernel.longestName);
  }

  /** One unreadable file panics the kernel; the others are then fetched one by one. */
  private async fetch(names: string[]): Promise<KernelFile[]> {
    if (this.failures >= MOST_FAILED_BOOTS) {
      const damage = 'Not read, because your kernel failed to read too many other files.';
      return names.map((name) => ({ name, damage }));
    }
    try {
      const { fetched } = await this.ask({ task: `read "${names[0]}"`, gets: names });
      return names.map((name, index) => ({ name, bytes: fetched[index] }));
    } catch (error) {
      if (!(error instanceof DiskError)) throw error;
      this.failures++;
      if (names.length === 1) return [{ name: names[0], damage: error.message }];
      const files: KernelFile[] = [];
      for (const name of names) files.push(...(await this.fetch([name])));
      return files;
    }
  }

  private async change(errand: Errand): Promise<void> {
    writeSectors(this.volume, 0, (await this.ask(errand)).volume);
    this.knownNames = undefined;
  }

  private ask(errand: Errand): ReturnType<typeof runErrand> {
    return runErrand(this.kernel.build, this.snapshot(), errand);
  }

  private snapshot(): Uint8Array {
    return readSectors(this.volume, 0, this.volume.sectorCount);
  }
}

function costOf(name: string): number {
  return Buffer.byteLength(`${LONGEST_ACTION}\0${name}\0`);
}

function inBatches(names: string[]): string[][] {
  const batches: string[][] = [];
  let room = 0;
  for (const name of names) {
    const cost = costOf(name);
    if (cost > room) {
      batches.push([]);
      room = COMMAND_LINE_BUDGET;
    }
    batches[batches.length - 1].push(name);
    room -= cost;
  }
  return batches;
}
