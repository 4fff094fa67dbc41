import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryDisk } from '../../emulator/disk-image';
import { assembleDisk } from '../../pintos/boot/new-disk';
import { locateFileSystem } from '../../pintos/disk/locate';
import { StockFileSystem } from '../../pintos/disk/stock-file-system';
import { INSTALL_ROOT } from '../../pintos/install-root';
import { folderWith } from './commands';

export const PINTOS_LAB = join(INSTALL_ROOT, 'dist', 'pintos-lab.cjs');

export type Files = Record<string, string | Uint8Array>;

/** Noise that is the same for the same seed. */
export function noise(length: number, seed: unknown = 0): Buffer {
  return createHash('shake128', { outputLength: length }).update(String(seed)).digest();
}

export const blankDisk = (sectors = 4096) =>
  assembleDisk({ partitions: { filesys: sectors * 512 } });

export const fileSystemIn = (image: Uint8Array) =>
  new StockFileSystem(locateFileSystem(new MemoryDisk(image))!);

/** The image of a formatted disk. Its file system starts at the second sector. */
export function diskWith(files: Files = {}, sectors = 4096): Buffer {
  const image = Buffer.from(blankDisk(sectors));
  const system = StockFileSystem.format(locateFileSystem(new MemoryDisk(image))!);
  for (const [name, content] of Object.entries(files)) system.create(name, Buffer.from(content));
  return image;
}

/** Saves an image in a folder of its own. */
export function saved(image: Uint8Array, name = 'filesys.dsk'): string {
  const path = join(folderWith(), name);
  writeFileSync(path, image);
  return path;
}

export function filesOn(path: string): Record<string, Buffer> {
  const system = fileSystemIn(readFileSync(path));
  return Object.fromEntries(system.list().map((f) => [f.name, Buffer.from(system.contentsOf(f))]));
}

/** Runs the built `pintos-lab disk`. */
export const diskCommand = (cwd: string, ...args: string[]) =>
  spawnSync(process.execPath, [PINTOS_LAB, 'disk', ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 120_000,
  });
