// Starting an editor is slow, so every *.editor.ts runs in this one process and shares it.
import { readdirSync } from 'node:fs';
import { it } from 'node:test';
import { NO_BROWSER } from '../support/editor/browser';

const files = readdirSync(import.meta.dirname, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.editor.ts'))
  .sort();

if (process.platform === 'win32') {
  it('drives the editor', { skip: 'VS Code for the browser does not run on Windows' });
} else if (NO_BROWSER) {
  it('drives the editor', { skip: NO_BROWSER });
} else {
  for (const file of files) await import(`./${file}`);
}
