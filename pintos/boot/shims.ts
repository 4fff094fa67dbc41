import { chmodSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../disk/replace-file';
import { INSTALL_ROOT } from '../install-root';

export const COURSE_COMMANDS = ['pintos', 'pintos-mkdisk'];
export const OWN_COMMANDS = ['pintos-lab'];
/** Node's four take turns with the guest on a small machine, which slows a short run by a tenth. */
const ONE_COMPILER_THREAD = '--v8-pool-size=1';

/** Runs a command of the same name from any other folder on PATH, if there is one. */
const GIVE_WAY = `set -f; IFS=:
for folder in $PATH; do
  other=$folder/\${0##*/}
  if [ -f "$other" ] && [ -x "$other" ] && ! grep -q ELECTRON_RUN_AS_NODE "$other"; then
    exec "$other" "$@"
  fi
done
`;

/**
 * Fills `folder` with small scripts that start our commands on the Node that runs this code, which
 * may be the editor's own. Returns the folder, for use on PATH.
 */
export function makeShimFolder(
  folder: string,
  commands: string[] = [...COURSE_COMMANDS, ...OWN_COMMANDS],
  { giveWay = false } = {},
): string {
  mkdirSync(folder, { recursive: true });
  for (const command of commands) {
    const flags = command === 'pintos' ? [ONE_COMPILER_THREAD] : [];
    const words = [process.execPath, ...flags, join(INSTALL_ROOT, 'dist', `${command}.cjs`)];
    writeScript(join(folder, command), `#!/bin/sh\n${giveWay ? GIVE_WAY : ''}${shellLine(words)}`);
    if (process.platform === 'win32') writeScript(join(folder, `${command}.cmd`), batchFile(words));
  }
  return folder;
}

function shellLine(words: string[]): string {
  const quoted = words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`);
  // Node would spend longer on reading certificates than on starting, and we use none.
  return `unset NODE_EXTRA_CA_CERTS\nELECTRON_RUN_AS_NODE=1 exec ${quoted.join(' ')} "$@"\n`;
}

function batchFile(words: string[]): string {
  const quoted = words.map((word) => `"${word.replaceAll('%', '%%')}"`);
  // Code page 65001 is UTF-8, in which the paths are written.
  const lines = ['@echo off', 'setlocal', 'chcp 65001 >nul', 'set ELECTRON_RUN_AS_NODE=1'];
  return [...lines, `${quoted.join(' ')} %*`, ''].join('\r\n');
}

/** Another window may be running the script, so it is replaced whole and only when it differs. */
function writeScript(path: string, text: string): void {
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    replaceFile(path, Buffer.from(text));
  }
  chmodSync(path, 0o755);
}
