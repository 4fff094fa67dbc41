import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { UserError } from '../../pintos/user-error';
import { cachedFolder } from './cache';
import { installNode } from './install-node';
import { installPackages, npm, QUIET_INSTALL } from './npm';

const CODE_SERVER_VERSION = '4.139.1';
const NODE_GYP_VERSION = '11.5.0';
/** Terminals, logs and the extension host's watchdog need these compiled. */
const NATIVE_MODULES = ['node-pty', '@vscode/spdlog', '@vscode/native-watchdog'];

export interface CodeServerInstall {
  node: string;
  entry: string;
}

/** VS Code for the browser, from npm. Its own install script downloads from elsewhere. */
export function installCodeServer(): CodeServerInstall {
  if (process.platform === 'win32') {
    throw new UserError('VS Code for the browser does not run on Windows. Install VS Code.');
  }
  const root = cachedFolder(`code-server-${CODE_SERVER_VERSION}`, (folder) => {
    console.log('Installing VS Code for the browser. This takes a few minutes, once.');
    installPackages(folder, [`node-gyp@${NODE_GYP_VERSION}`]);
    // code-server runs on one major version of Node only, so it gets a Node of its own.
    const nodeFolder = join(folder, 'node');
    installNode(nodeFolder);
    const env = {
      ...process.env,
      PATH: join(nodeFolder, 'bin') + delimiter + process.env.PATH,
      npm_config_nodedir: nodeFolder,
      // conda-forge keeps libuv's headers beside Node's, and not among them.
      CPATH: join(nodeFolder, 'include'),
    };
    unpack(folder);
    for (const part of ['.', 'lib/vscode', 'lib/vscode/extensions']) {
      npm(join(folder, 'package', part), [...QUIET_INSTALL, '--omit=dev'], env);
    }
    for (const name of NATIVE_MODULES) compile(folder, name, env);
  });
  return {
    node: join(root, 'node/bin/node'),
    entry: join(root, 'package/out/node/entry.js'),
  };
}

function unpack(folder: string): void {
  const archive = npm(folder, ['pack', `code-server@${CODE_SERVER_VERSION}`]).trim();
  execFileSync('tar', ['-xzf', archive], { cwd: folder });
  rmSync(join(folder, archive));
}

function compile(folder: string, name: string, env: NodeJS.ProcessEnv): void {
  const nodeGyp = join(folder, 'node_modules/node-gyp/bin/node-gyp.js');
  const cwd = join(folder, 'package/lib/vscode/node_modules', name);
  try {
    execFileSync('node', [nodeGyp, 'rebuild', '--jobs=max'], { cwd, env, stdio: 'pipe' });
  } catch (cause) {
    throw new UserError(
      `Could not compile ${name} for VS Code in the browser. ` +
        'Install make, python3 and a C++ compiler, or install desktop VS Code.',
      { cause },
    );
  }
}
