import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+(?=\/)/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|third-?party-?notices)/i;
const RULE = '='.repeat(80);

/** The licences of the packages that these shipped files come from, which each of them requires. */
export function licenceNotices(files: string[]): string {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
  const notices = new Set([...folders].map(noticeFor).sort());
  return ['Pintos Lab includes code from these packages.', ...notices].join(`\n\n${RULE}\n`) + '\n';
}

function noticeFor(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8').trim();
  const { name, version } = JSON.parse(read('package.json')) as { name: string; version: string };
  const texts = readdirSync(folder)
    .filter((file) => LICENCE_FILE.test(file))
    .sort()
    .map(read);
  if (texts.length === 0) throw new Error(`${name} has no licence file, so it cannot be shipped.`);
  return [`${name} ${version}`, ...texts].join('\n\n').replaceAll('\r\n', '\n');
}
