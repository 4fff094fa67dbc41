import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, it } from 'node:test';
import { MemoryDisk } from '../../../emulator/disk-image';
import { changeDisk, checkDisk, readFromDisk } from '../../../pintos/disk/disk-file';
import { detectLayout } from '../../../pintos/disk/layout';
import { createDisk } from '../../../pintos/disk/new-disk';
import { summarizeDisk } from '../../../pintos/disk/summary';
import { folderWith, pintos } from '../../support/commands';
import { diskWith, noise } from '../../support/disks';
import { buildSampleVariant, NO_COMPILER } from '../../support/sample-variant';

describe('the layout of an image', () => {
  const layoutAfter = (change: (volume: Buffer) => unknown) => {
    const volume = diskWith({ a: 'text' }).subarray(512, 4097 * 512);
    change(volume);
    return detectLayout(new MemoryDisk(volume));
  };
  const cases: [string, string, (volume: Buffer) => unknown][] = [
    ['stock', 'as formatted', () => undefined],
    ['stock', 'when one inode has lost its magic', (volume) => volume.writeUInt32LE(7, 512 + 8)],
    ['stock', 'when the root points off the disk', (volume) => volume.writeUInt32LE(9999, 512)],
    ['unformatted', 'when blank', (volume) => volume.fill(0)],
    [
      'changed',
      'when the magic has moved',
      (volume) => volume.copyWithin(100, 8, 12).fill(0, 8, 12),
    ],
    ['changed', 'when the root uses a spare byte', (volume) => (volume[512 + 12] = 1)],
    ['changed', 'when only a file uses a spare byte', (volume) => (volume[4 * 512 + 16] = 1)],
    [
      'changed',
      'when directory entries are larger',
      (volume) => volume.writeUInt32LE(640, 512 + 4),
    ],
    [
      'changed',
      'when an index block comes before the root',
      (volume) => volume.writeUInt32LE(4, 512),
    ],
    ['unknown', 'when it is noise', (volume) => volume.set(noise(1024))],
  ];
  for (const [layout, when, change] of cases) {
    it(`is ${layout} ${when}`, () => assert.equal(layoutAfter(change), layout));
  }
});

describe('a kernel with an inode layout of its own', { skip: NO_COMPILER }, () => {
  let build: string;
  let disk: string;
  const bytes = noise(3000);
  before(async () => {
    ({ build } = await buildSampleVariant([
      {
        file: 'filesys/inode.h',
        find: 'struct inode_disk {',
        replace: 'struct inode_disk {\nuint32_t kind;',
      },
      {
        file: 'filesys/inode.c',
        find: '{start, length, INODE_MAGIC}',
        replace: '{1, start, length, INODE_MAGIC}',
      },
    ]));
    disk = join(build, 'filesys.dsk');
    await createDisk(disk, { size: 1 });
    await changeDisk(disk, [{ kind: 'put', name: 'data', bytes }]);
  });

  it('is booted to put, list, get, rename and delete', async () => {
    assert.match(pintos(build, ['--', '-q', 'ls']).stdout, /^data$/m);
    await changeDisk(disk, [
      { kind: 'put', name: 'blå', bytes: noise(1) },
      { kind: 'put', name: 'blå', bytes: noise(2), replace: true },
      { kind: 'rename', from: 'blå', to: 'röd' },
    ]);
    const { files } = await summarizeDisk(disk);
    assert.deepEqual(files.map(({ name, size }) => `${name} ${size}`).sort(), [
      'data 3000',
      'röd 2',
    ]);
    assert.ok(bytes.equals(await readFromDisk(disk, 'data')));
  });

  it('leaves the disk as it was when the kernel panics', async () => {
    const before = readFileSync(disk);
    const tooLarge = changeDisk(disk, [{ kind: 'put', name: 'large', bytes: noise(1 << 20) }]);
    await assert.rejects(tooLarge, /could not put "large": it panicked at .*unchanged/);
    assert.ok(readFileSync(disk).equals(before));
  });

  it('is never read, checked or formatted as stock without that kernel', async () => {
    const copy = join(folderWith(), 'copy.dsk');
    cpSync(disk, copy);
    const refusal = { problem: 'needs-kernel' };
    await assert.rejects(readFromDisk(copy, 'data'), refusal);
    await assert.rejects(checkDisk(copy), refusal);
    await assert.rejects(changeDisk(copy, [{ kind: 'format' }]), refusal);
    assert.ok(bytes.equals(await readFromDisk(copy, 'data', { kernel: build })));
  });

  it('is not booted where nothing may run', async () => {
    const { refusal } = await summarizeDisk(disk, { neverBoot: true });
    assert.match(refusal.message, /Trust this workspace/);
  });

  it('cannot use a stock disk, which may be read but must be formatted before a put', async () => {
    const stock = join(build, 'stock.dsk');
    writeFileSync(stock, diskWith({ old: bytes }));
    assert.ok(bytes.equals(await readFromDisk(stock, 'old')));
    await assert.rejects(changeDisk(stock, [{ kind: 'put', name: 'x', bytes }]), {
      problem: 'other-layout',
    });
  });
});
