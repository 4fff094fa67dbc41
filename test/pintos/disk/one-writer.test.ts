import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  watch,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { changeDisk, checkDisk } from '../../../pintos/disk/disk-file';
import { FileDisk } from '../../../pintos/disk/file-disk';
import { diskHolder } from '../../../pintos/disk/lock';
import { folderWith } from '../../support/commands';
import { diskWith, filesOn, noise, PINTOS_LAB, saved } from '../../support/disks';

const put = (...args: string[]) => spawn(process.execPath, [PINTOS_LAB, 'disk', 'put', ...args]);
const smallPut = [{ kind: 'put' as const, name: 'x', bytes: noise(1) }];

describe('writing a disk', () => {
  it('leaves the old image or the new one whenever the put is killed', async (t) => {
    const old = diskWith({ keep: noise(5000) }, 32_768);
    const bytes = noise(3_000_000);
    const whole = diskWith({ keep: noise(5000), big: bytes }, 32_768);
    const source = join(folderWith({ big: bytes }), 'big');
    const path = saved(old);
    const seen = { old: 0, new: 0, midWrite: 0 };
    const tries = Number(process.env.FUZZ_RUNS ?? 10);
    let duration = 0;
    for (let attempt = 0; attempt <= tries; attempt++) {
      writeFileSync(path, old);
      const child = put(path, source);
      const exited = once(child, 'exit');
      await new Promise((locked) => {
        const watcher = watch(
          dirname(path),
          (_, name) => name.includes(`-${child.pid}-`) && locked(name),
        );
        void exited.then(locked).then(() => watcher.close());
      });
      // The first put is left to finish. The kills are spread over the time that it held the lock.
      const began = performance.now();
      await (attempt === 0 ? exited : sleep((duration * attempt) / tries));
      duration ||= performance.now() - began;
      child.kill('SIGKILL');
      await exited;
      const image = readFileSync(path);
      assert.ok(image.equals(old) || image.equals(whole));
      seen[image.equals(old) ? 'old' : 'new']++;
      if (readdirSync(dirname(path)).some((name) => name.endsWith('.part'))) seen.midWrite++;
    }
    t.diagnostic(JSON.stringify(seen));
    assert.ok(seen.new > 0);
    await changeDisk(path, smallPut);
    assert.deepEqual(readdirSync(dirname(path)), ['filesys.dsk']);
  });

  it('never mixes writers: each is on the disk whole, or was refused', async (t) => {
    const names = [...'abcdefgh'];
    const sources = folderWith(
      Object.fromEntries(names.map((name) => [name, noise(99_000, name)])),
    );
    let refused = 0;
    for (let round = 0; round < Number(process.env.FUZZ_RUNS ?? 10) / 10; round++) {
      const path = saved(diskWith({}, 32_768));
      const ends = await Promise.all(
        names.map((name) => once(put(path, join(sources, name)), 'exit')),
      );
      const written = names.filter((_, index) => ends[index][0] === 0);
      refused += names.length - written.length;
      assert.ok(written.length > 0);
      assert.deepEqual(
        filesOn(path),
        Object.fromEntries(written.map((name) => [name, noise(99_000, name)])),
      );
      assert.deepEqual(await checkDisk(path), []);
    }
    t.diagnostic(`${refused} refused`);
  });

  it('is refused while a run has the disk, under any of its names', async () => {
    const path = saved(diskWith());
    const link = join(folderWith(), 'link.dsk');
    symlinkSync(path, link);
    const run = FileDisk.open(path, 'a test');
    await assert.rejects(changeDisk(link, smallPut), /in use by a test \(process \d+\)/);
    run.close();
    await changeDisk(link, smallPut);
    assert.deepEqual(Object.keys(filesOn(path)), ['x']);
  });

  it('keeps the permissions of the file', { skip: process.platform === 'win32' }, async () => {
    const path = saved(diskWith());
    chmodSync(path, 0o660);
    await changeDisk(path, smallPut);
    assert.equal(statSync(path).mode & 0o777, 0o660);
  });

  it('keeps every sector that a killed run had written, and frees its lock', async () => {
    const path = saved(Buffer.alloc(4 * 512));
    const module = new URL('../../../pintos/disk/file-disk.ts', import.meta.url).href;
    const script = `const { FileDisk } = await import(${JSON.stringify(module)});
      FileDisk.open(process.argv[1], 'a test').write(2, Buffer.alloc(512, 7));
      console.log('written');
      process.stdin.resume();`;
    const child = spawn(process.execPath, [
      '--import=tsx',
      '--input-type=module',
      '-e',
      script,
      path,
    ]);
    await once(child.stdout, 'data');
    assert.deepEqual(diskHolder(path), { pid: child.pid, purpose: 'a test' });
    child.kill('SIGKILL');
    await once(child, 'exit');
    assert.deepEqual(readFileSync(path).subarray(1024, 1536), Buffer.alloc(512, 7));
    assert.equal(diskHolder(path), undefined);
  });
});
