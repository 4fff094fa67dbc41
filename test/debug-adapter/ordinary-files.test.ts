import assert from 'node:assert/strict';
import { cpSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { folderWith } from '../support/commands';
import { launchToStop } from '../support/debug-client';
import { buildSampleVariant, NO_COMPILER } from '../support/sample-variant';

const BOM = '\xef\xbb\xbf';
const SOURCE = `${BOM}#include <syscall.h>
/* R\xe4ksm\xf6rg\xe5s, in Latin-1. */
int main(void)
{
  const char *word = "p\xe5";
  write(1, word, 2); /* stop */
  write(1, " \xc3", 2);
  write(1, "\xa4\\n", 2);
  return 0;
}
`.replaceAll('\n', '\r\n');

it(
  'debugs a source with CRLF, a BOM and Latin-1, under a path with spaces and åäö',
  { skip: NO_COMPILER },
  async (t) => {
    const cwd = folderWith();
    cpSync((await buildSampleVariant([])).root, cwd, { recursive: true, preserveTimestamps: true });
    writeFileSync(join(cwd, 'examples/lunch.c'), SOURCE, 'latin1');
    const breakpoints = { 'examples/lunch.c': ['/* stop */'] };
    const pintos = await launchToStop(
      t,
      { cwd, build: true, program: 'examples/lunch.c' },
      { breakpoints },
    );
    const { source, line } = await pintos.frame('main');
    assert.deepEqual([source.path, line], [join(cwd, 'examples/lunch.c'), 6]);
    assert.match(await pintos.evaluate('word'), /"p\\345"/);
    await pintos.go('next');
    assert.equal((await pintos.frame('main')).line, 7);

    const program = join(cwd, 'examples/god mat');
    renameSync(join(cwd, 'examples/lunch'), program);
    await pintos.go('restart', { arguments: { cwd, build: false, program } });
    assert.match(pintos.notes, /god mat is on the disk as god_mat/);
    assert.match(await pintos.finish(), /^på ä$/m);
  },
);
