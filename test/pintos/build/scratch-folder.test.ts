import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { it } from 'node:test';
import { withScratchFolder } from '../../../pintos/build/scratch-folder';
import { temporaryFolder } from '../../support/sample-variant';

const MODULE = new URL('../../../pintos/build/scratch-folder.ts', import.meta.url);
const DIES_AT_WORK = `
  import { writeFileSync, writeSync } from 'node:fs';
  import { withScratchFolder } from ${JSON.stringify(MODULE)};
  await withScratchFolder(async (folder) => {
    writeFileSync(folder + '/a.o', '');
    writeSync(1, folder);
    process.kill(process.pid, 'SIGKILL');
  });`;

// Other tests sweep the usual folder at any moment.
process.env.TMPDIR = process.env.TEMP = temporaryFolder();

it('removes the folder of a killed process, and spares one in use', async () => {
  const inUse = await withScratchFolder(async (folder) => {
    const args = ['--import=tsx', '--input-type=module', '--eval', DIES_AT_WORK];
    const abandoned = spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout;
    assert.ok(existsSync(`${abandoned}/a.o`));
    await withScratchFolder(async () => {});
    assert.deepEqual([existsSync(abandoned), existsSync(folder)], [false, true]);
    return folder;
  });
  assert.ok(!existsSync(inUse));
});
