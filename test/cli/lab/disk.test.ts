import assert from 'node:assert/strict';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { FileDisk } from '../../../pintos/disk/file-disk';
import { folderWith } from '../../support/commands';
import {
  blankDisk,
  diskCommand,
  diskWith,
  fileSystemIn,
  filesOn,
  noise,
} from '../../support/disks';
import { copySample } from '../../support/sample-variant';

function succeed(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = diskCommand(folder, ...args);
  assert.equal(status, 0, stderr);
  return stdout;
}

describe('pintos-lab disk', () => {
  for (const [kind, flags] of Object.entries({ partitioned: [], old: ['--unpartitioned'] })) {
    it(`makes, fills, lists and empties ${kind} disks`, () => {
      const folder = folderWith({ 'blå.bin': noise(1500) });
      succeed(folder, 'new', 'a.dsk', ...flags);
      succeed(folder, 'put', 'a.dsk', 'blå.bin');
      succeed(folder, 'rename', 'a.dsk', 'blå.bin', 'röd');
      assert.deepEqual(JSON.parse(succeed(folder, 'ls', 'a.dsk', '--json')), [
        { name: 'röd', size: 1500 },
      ]);
      succeed(folder, 'get', 'a.dsk', 'röd', 'back');
      assert.deepEqual(readFileSync(join(folder, 'back')), noise(1500));
      succeed(folder, 'rm', 'a.dsk', 'röd');
      assert.equal(succeed(folder, 'check', 'a.dsk'), 'a.dsk: no problems.\n');
      assert.deepEqual(readdirSync(folder).sort(), ['a.dsk', 'back', 'blå.bin']);
    });
  }

  const fragmented = diskWith({ a: noise(3000), b: '', c: noise(3000) }, 21);
  fileSystemIn(fragmented).remove('a');
  const sixteen = Object.fromEntries([...'abcdefghijklmnop'].map((name) => [name, '']));
  const refusals: [string, Uint8Array, string, RegExp][] = [
    ['an unformatted disk', blankDisk(), 'x', /is unformatted\. Format it first.*disk format/],
    ['an unformatted old disk', new Uint8Array(8192), 'x', /is unformatted/],
    ['a name over 14 bytes', diskWith(), 'åäöåäöåä', /16 bytes long \(å counts as 2\).*"åäöåäöå"/],
    ['a name that is taken', diskWith({ x: '' }), 'x', /already has a file named "x".*--replace/],
    ['the 17th file', diskWith(sixteen), 'x', /holds 16 files at most\. Delete/],
    ['a file that is too large', diskWith({}, 10), 'x', /No space.*needs 9 sectors.*has 6 free/],
    ['a file that fits no hole', fragmented, 'x', /No contiguous space.*disk compact/],
    ['a truncated disk', diskWith().subarray(0, 512_000), 'x', /is truncated/],
    ['a truncated old disk', diskWith().subarray(512, 512_000), 'x', /is truncated/],
    ['a file that is no disk', noise(2048), 'x', /is not a Pintos disk/],
    ['an empty file', new Uint8Array(), 'x', /is not a Pintos disk: it is empty/],
  ];
  function assertRefused(folder: string, args: string[], message: RegExp) {
    const before = readFileSync(join(folder, 'a.dsk'));
    const { status, stdout, stderr } = diskCommand(folder, ...args);
    assert.match(stderr, message);
    assert.match(stderr, /^pintos-lab: .*\n$/);
    assert.deepEqual([status, stdout], [1, '']);
    assert.ok(readFileSync(join(folder, 'a.dsk')).equals(before));
  }
  for (const [what, image, name, message] of refusals) {
    it(`refuses a put with ${what}, and leaves the image as it was`, () => {
      assertRefused(
        folderWith({ 'a.dsk': image, f: noise(4000) }),
        ['put', 'a.dsk', 'f', name],
        message,
      );
    });
  }

  it('has room after compacting', () => {
    const folder = folderWith({ 'a.dsk': fragmented, f: noise(4000) });
    succeed(folder, 'compact', 'a.dsk');
    succeed(folder, 'put', 'a.dsk', 'f');
    assert.deepEqual(filesOn(join(folder, 'a.dsk')), {
      b: noise(0),
      c: noise(3000),
      f: noise(4000),
    });
  });

  it('keeps the old file when its replacement does not fit', () => {
    const folder = folderWith({ 'a.dsk': diskWith({ f: 'old' }, 10), f: noise(4000) });
    assertRefused(folder, ['put', 'a.dsk', 'f', '--replace'], /No space/);
  });

  it('refuses a disk that is in use or read-only', () => {
    const folder = folderWith({ 'a.dsk': diskWith() });
    const run = FileDisk.open(join(folder, 'a.dsk'), 'a running Pintos');
    assertRefused(folder, ['format', 'a.dsk'], /in use by a running Pintos/);
    run.close();
    chmodSync(join(folder, 'a.dsk'), 0o444);
    assertRefused(folder, ['format', 'a.dsk'], /read-only\. Make it writable/);
  });

  it('overwrites neither a document nor a disk by mistake', () => {
    assertRefused(folderWith({ 'a.dsk': noise(2048) }), ['format', 'a.dsk'], /not a Pintos disk/);
    const folder = folderWith({ 'a.dsk': diskWith({ x: 'x' }) });
    assertRefused(folder, ['new', 'a.dsk'], /exists already/);
    assertRefused(folder, ['get', 'a.dsk', 'x', 'a.dsk'], /is the disk itself/);
  });

  it('gets a file named ../x into the chosen folder', () => {
    const folder = folderWith({ 'a.dsk': diskWith({ '../x': 'text' }) });
    mkdirSync(join(folder, 'out'));
    succeed(folder, 'get', 'a.dsk', '../x', 'out');
    assert.deepEqual(readdirSync(folder, { recursive: true }).sort(), [
      'a.dsk',
      'out',
      join('out', '.._x'),
    ]);
  });

  it('exits with 1 when the check finds something, and with 2 on wrong usage', () => {
    const image = diskWith({ x: 'x' });
    image[3 * 512 + 100] = 1;
    const folder = folderWith({ 'a.dsk': image });
    const { status, stdout } = diskCommand(folder, 'check', 'a.dsk', '--json');
    assert.equal(status, 1);
    assert.deepEqual(
      JSON.parse(stdout).map(({ kind, sector }) => [kind, sector]),
      [['leak', 800]],
    );
    assert.equal(diskCommand(folder, 'put', 'a.dsk').status, 2);
  });

  it('marks a program stale when its build changes, also under another name', () => {
    const root = copySample();
    const hello = join(root, 'examples', 'hello');
    writeFileSync(join(root, 'a.dsk'), diskWith({ renamed: readFileSync(hello) }));
    assert.doesNotMatch(succeed(root, 'ls', 'a.dsk'), /stale/);
    cpSync(join(root, 'examples', 'echo'), hello);
    assert.match(succeed(root, 'ls', 'a.dsk'), /renamed {2}\(stale: differs from .*hello\)/);
  });
});
