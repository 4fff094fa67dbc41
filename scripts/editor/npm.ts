import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs npm in `folder`, and not in the project that `npm run` named in the environment. */
export function npm(folder: string, args: string[], env: NodeJS.ProcessEnv = process.env): string {
  return execFileSync('npm', [...args, '--prefix', folder, '--loglevel=error'], {
    cwd: folder,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    shell: process.platform === 'win32',
  });
}

export const QUIET_INSTALL: string[] = ['install', '--ignore-scripts', '--no-audit', '--no-fund'];

export function installPackages(folder: string, packages: string[]): void {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  npm(folder, [...QUIET_INSTALL, ...packages]);
}
