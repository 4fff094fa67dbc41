import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../support/commands';
import { buildSampleVariant } from '../../support/sample-variant';

// Accepted flags are kept in the user's configuration, which tests must leave alone.
process.env.XDG_CONFIG_HOME = folderWith();

/** The sample with its object files, under a path with a space and letters outside ASCII. */
export async function builtTree() {
  const root = folderWith();
  cpSync((await buildSampleVariant([])).root, root, { recursive: true, preserveTimestamps: true });
  const path = (file: string) => join(root, file);
  const read = (file: string) => readFileSync(path(file), 'utf8');
  const write = (file: string, text: string) => writeFileSync(path(file), text);
  const replace = (file: string, find: string | RegExp, text: string) =>
    write(file, read(file).replace(find, text));
  return { root, kernel: path('userprog/build'), path, read, write, replace };
}
