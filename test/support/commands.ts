// Runs the built `pintos` and `pintos-mkdisk` as a user would.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { INSTALL_ROOT } from '../../pintos/install-root';

export const SAMPLE_BUILD = join(INSTALL_ROOT, 'sample', 'userprog', 'build');
export const PINTOS = join(INSTALL_ROOT, 'dist', 'pintos.cjs');
export const example = (name: string) => join(INSTALL_ROOT, 'sample', 'examples', name);

const top = realpathSync(mkdtempSync(join(tmpdir(), 'pintos åäö ')));
process.on('exit', () => rmSync(top, { recursive: true, force: true }));

/** A new folder with these files in it. Its path has a space and letters outside ASCII. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(top, 'f'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function copyOfSampleBuild() {
  const folder = folderWith();
  for (const name of ['kernel.o', 'kernel.bin', 'loader.bin']) {
    cpSync(join(SAMPLE_BUILD, name), join(folder, name));
  }
  return folder;
}

/** The arguments that run an example on a temporary disk. */
export function running(command: string, flags: string[] = [], kernelFlags = ['-q']) {
  const [name] = command.split(' ');
  const put = ['--filesys-size=2', '-p', example(name), '-a', name];
  return [...flags, ...put, '--', '-f', ...kernelFlags, 'run', command];
}

const command = (file: string) => (cwd: string, args: string[], input?: string) =>
  spawnSync(process.execPath, [file, ...args], { cwd, input, encoding: 'utf8', timeout: 120_000 });

export const pintos = command(PINTOS);
export const mkdisk = command(join(INSTALL_ROOT, 'dist', 'pintos-mkdisk.cjs'));
export const lacks = (tool: string) =>
  spawnSync(tool, ['--version']).error !== undefined && `${tool} is not installed`;
