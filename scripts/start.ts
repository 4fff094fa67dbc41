// Builds the extension and opens an editor on a copy of the sample, or on the folder given.
import { execSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { cacheFolder } from '../pintos/cache-folder';
import { INSTALL_ROOT } from '../pintos/install-root';
import { copySampleTo, SAMPLE_FIRST_FILE } from '../pintos/sample-copy';
import { UserError } from '../pintos/user-error';
import { CodeServerProfile } from './editor/code-server';
import { findDesktopEditor } from './editor/desktop';
import { packageExtension } from './editor/vsix';

interface Workspace {
  folder: string;
  file?: string;
}

function chooseWorkspace(given: string | undefined): Workspace {
  if (given) {
    const folder = resolve(process.env.INIT_CWD ?? '', given);
    if (!existsSync(folder)) throw new UserError(`There is no folder ${folder}.`);
    return { folder };
  }
  const folder = join(cacheFolder(), 'sample');
  if (!existsSync(folder)) copySampleTo(folder);
  return { folder, file: join(folder, SAMPLE_FIRST_FILE) };
}

function openOnDesktop(command: string, { folder, file }: Workspace): void {
  const words = [command, `--extensionDevelopmentPath=${resolve(INSTALL_ROOT)}`, folder];
  if (file) words.push(file);
  // Windows starts a .cmd file only through its shell.
  const shell = process.platform === 'win32';
  const [program, ...args] = words.map((word) => (shell ? `"${word}"` : word));
  const { status } = spawnSync(program, args, { stdio: 'inherit', shell });
  if (status !== 0) throw new UserError(`${command} failed. Try "npm start -- --browser".`);
  console.log(`Opened ${folder} in VS Code. Press F5 there.`);
}

async function serveToBrowser({ folder, file }: Workspace): Promise<void> {
  const profile = new CodeServerProfile(join(cacheFolder(), 'browser-editor'));
  if (!existsSync(profile.settingsFile)) profile.writeSettings({});
  profile.install(await packageExtension(profile.folder));
  // Other users of a shared machine can reach its loopback too.
  const password = randomBytes(12).toString('base64url');
  // The sample is ours. Any other folder gets the editor's usual question of trust.
  const options = ['--auth=password', ...(file ? ['--disable-workspace-trust'] : [])];
  const server = await profile.serve(options, { PASSWORD: password });
  const payload = file ? { openFile: server.uriOf(file) } : undefined;
  console.log(`\nOpen      ${server.urlOf(folder, payload)}`);
  console.log(`Password  ${password}\n\nPress F5 there. Ctrl+C here stops the editor.`);
  await server.ended;
}

try {
  const { values, positionals } = parseArgs({
    options: { browser: { type: 'boolean' } },
    allowPositionals: true,
  });
  const workspace = chooseWorkspace(positionals[0]);
  execSync('npm run --silent build', { stdio: 'inherit' });
  const desktop = values.browser ? undefined : findDesktopEditor();
  if (desktop) openOnDesktop(desktop, workspace);
  else await serveToBrowser(workspace);
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
