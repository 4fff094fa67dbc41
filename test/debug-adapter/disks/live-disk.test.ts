import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { changeDisk } from '../../../pintos/disk/disk-file';
import { example } from '../../support/commands';
import { type DebugClient, launchToStop } from '../../support/debug-client';
import { diskWith, filesOn, saved } from '../../support/disks';

const atCreate = { breakpoints: { 'examples/files.c': ['create('] } };
const namesOn = (disk) => disk.files.map(({ name }) => name).join(' ');

/** Waits until the last thing that the editor was told is that the disk holds these files. */
function told(pintos: DebugClient, names: string) {
  const last = () => pintos.events.findLast(({ event }) => event === 'pintos/diskChanged')?.body;
  return pintos.until(() => last() && namesOn(last()) === names && last(), names);
}

describe('the live disk', () => {
  it('gains a file when create returns, and loses it on a step back', async (t) => {
    const pintos = await launchToStop(t, { program: 'examples/files' }, atCreate);
    assert.equal((await told(pintos, 'files')).path, undefined);
    await pintos.go('next');
    await told(pintos, 'files notes.txt');
    const { base64 } = await pintos.request('pintos/diskFile', { name: 'notes.txt' });
    assert.deepEqual(Buffer.from(base64, 'base64'), Buffer.alloc(13));
    await pintos.go('stepBack');
    await told(pintos, 'files');
    assert.equal(namesOn(await pintos.request('pintos/disk')), 'files');
    await assert.rejects(pintos.request('pintos/diskFile', { name: 'notes.txt' }), /no file named/);
  });

  it('names its kept disk, which takes no change until the run ends', async (t) => {
    const disk = saved(diskWith({ files: readFileSync(example('files')) }));
    const pintos = await launchToStop(t, { disk, kernelArgs: ['-q', 'run', 'files'] }, atCreate);
    assert.equal((await told(pintos, 'files')).path, disk);
    await assert.rejects(changeDisk(disk, [{ kind: 'format' }]), { problem: 'in-use' });
    await pintos.finish();
    assert.equal(filesOn(disk)['notes.txt'].toString(), 'Hello, disk!\n');
  });
});
