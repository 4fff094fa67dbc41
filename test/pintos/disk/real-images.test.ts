// PINTOS_DISKS names a folder of images that real Pintos wrote, with their contents.json.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { changeDisk } from '../../../pintos/disk/disk-file';
import { createDisk } from '../../../pintos/disk/new-disk';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import { folderWith } from '../../support/commands';
import { fileSystemIn, saved } from '../../support/disks';

const folder = process.env.PINTOS_DISKS ?? join(INSTALL_ROOT, '..', 'shared', 'disks');
const skip = !existsSync(join(folder, 'contents.json')) && 'needs PINTOS_DISKS';
const image = (name: string) => gunzipSync(readFileSync(join(folder, `${name}.gz`)));

describe('images written by real Pintos', { skip }, () => {
  for (const name of ['formatted.dsk', 'mixed.dsk', 'full-root.dsk']) {
    it(`reads ${name} as its list of contents says`, () => {
      const system = fileSystemIn(image(name));
      const files = system.list().map((file) => ({
        name: file.name,
        size: file.size,
        inodeSector: file.inodeSector,
        firstSector: file.firstSector,
        sha256: createHash('sha256').update(system.contentsOf(file)).digest('hex'),
      }));
      assert.deepEqual(
        files,
        JSON.parse(readFileSync(join(folder, 'contents.json'), 'utf8'))[name],
      );
    });
  }

  it('finds nothing wrong but the data sector that Pintos leaks when the root is full', () => {
    assert.deepEqual(fileSystemIn(image('mixed.dsk')).check(), []);
    const findings = fileSystemIn(image('full-root.dsk')).check();
    assert.deepEqual(
      findings.map(({ kind, sector }) => [kind, sector]),
      [['leak', 37]],
    );
  });

  it('formats a blank disk to the same bytes', async () => {
    const path = saved(image('unformatted.dsk'));
    await changeDisk(path, [{ kind: 'format' }]);
    assert.ok(readFileSync(path).equals(image('formatted.dsk')));
  });

  it('makes a new disk of the same bytes', async () => {
    const path = join(folderWith(), 'new.dsk');
    await createDisk(path, { size: 2 });
    assert.ok(readFileSync(path).equals(image('formatted.dsk')));
  });
});
