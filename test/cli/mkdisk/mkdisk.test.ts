import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { folderWith, mkdisk } from '../../support/commands';

describe('pintos-mkdisk', () => {
  it('makes the handout’s 2 MB disk', () => {
    const cwd = folderWith();
    assert.equal(mkdisk(cwd, ['filesys.dsk', '--filesys-size=2']).status, 0);
    const disk = readFileSync(join(cwd, 'filesys.dsk'));
    assert.equal(disk.length, 2_580_480);
    assert.equal(disk.toString('hex', 446, 462), '00000200210102040100000000100000');
    assert.equal(disk.toString('hex', 510, 512), '55aa');
  });

  it('makes an unpartitioned disk in the old form', () => {
    const cwd = folderWith();
    mkdisk(cwd, ['fs.dsk', '2']);
    assert.ok(readFileSync(join(cwd, 'fs.dsk')).equals(Buffer.alloc(2_064_384)));
  });

  it('overwrites nothing, and leaves nothing behind when it refuses', () => {
    const cwd = folderWith({ 'kept.dsk': 'mine' });
    const refusal = (...args: string[]) => {
      const { status, stderr } = mkdisk(cwd, args);
      return `${status} ${stderr}`;
    };
    assert.match(refusal('kept.dsk', '--filesys-size=2'), /^1 .*already exists/);
    assert.match(refusal('new.dsk', '--fileys-size=2'), /^1 .*did you mean --filesys-size\?/);
    assert.match(refusal('new.dsk', '--filesys-size=99999'), /^1 .*limit of 1 GB/);
    assert.deepEqual(readdirSync(cwd), ['kept.dsk']);
    assert.equal(readFileSync(join(cwd, 'kept.dsk'), 'utf8'), 'mine');
  });

  const utils = join(process.env.PINTOS_TREE ?? '', 'utils');
  const skip = !existsSync(join(utils, 'pintos-mkdisk')) && 'PINTOS_TREE is not set';
  it('writes the same bytes as the course’s script', { skip }, () => {
    const cwd = folderWith({ 'loader.bin': Buffer.alloc(512, 'loader') });
    const cases = existsSync(join(utils, 'Pintos.pm'))
      ? [
          '--filesys-size=2',
          '--filesys-size=.3 --swap-size=4 --scratch-size=0.001 --align=none',
          '--filesys-size=1.5 --swap-size=1 --align=full',
          '--swap-from=theirs1 --format=raw',
          '--filesys-from=theirs2 --loader -- -q run x',
        ]
      : ['2', '0.3'];
    cases.forEach((flags, index) => {
      const args = flags.split(' ');
      spawnSync('perl', [join(utils, 'pintos-mkdisk'), `theirs${index}`, ...args], { cwd });
      mkdisk(cwd, [`ours${index}`, ...args]);
      const [theirs, ours] = ['theirs', 'ours'].map((who) => readFileSync(join(cwd, who + index)));
      assert.ok(ours.equals(theirs), flags);
    });
  });
});
