import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const COMMANDS = ['code', 'code-insiders', 'codium'];
const ON_MACOS = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';

/** The command of a desktop VS Code that can open a window here, if there is one. */
export function findDesktopEditor(): string | undefined {
  const { PATH = '', DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return undefined;
  const suffix = process.platform === 'win32' ? '.cmd' : '';
  // In a remote window or in WSL, `code` only talks to an editor on another system.
  const folders = PATH.split(delimiter).filter((folder) => !/remote-cli$|^\/mnt\/.\//.test(folder));
  const onPath = COMMANDS.flatMap((name) => folders.map((folder) => join(folder, name + suffix)));
  return [...onPath, ON_MACOS].find(existsSync);
}
