// Readies a clone for the build that npm runs when it installs from a git URL. With --global, npm
// installs none of the clone's tools, and leaves a link to the clone, which it then deletes.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { env, platform } from 'node:process';
import './install-if-needed.js';

const isTemporaryClone = env._PACOTE_NO_PREPARE_ !== undefined;

if (isTemporaryClone && env.npm_config_global === 'true') {
  const modules = platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const installed = join(env.npm_config_global_prefix, modules, env.npm_package_name);
  if (existsSync(installed) && realpathSync(installed) === realpathSync('.')) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
