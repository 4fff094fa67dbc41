// The host and a kernel take turns on one disk. With PINTOS_TREE, also a real kernel under QEMU.
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { changeDisk, checkDisk, readFromDisk } from '../../../pintos/disk/disk-file';
import { createDisk } from '../../../pintos/disk/new-disk';
import { summarizeDisk } from '../../../pintos/disk/summary';
import { bootFamilyOf } from '../../../pintos/tree/kernel-build';
import { findTree } from '../../../pintos/tree/tree';
import { folderWith, lacks, pintos, SAMPLE_BUILD } from '../../support/commands';
import { noise } from '../../support/disks';

type Launcher = (cwd: string, args: string[]) => { stdout: string; stderr: string };

const step = fc.record({
  byKernel: fc.boolean(),
  name: fc.constantFrom('a', 'b', 'c', 'd', 'e', 'åäö.txt', 'fourteen-bytes'),
  size: fc.oneof(fc.constantFrom(0, 1, 511, 512, 513), fc.nat(60_000)),
  compact: fc.nat(5).map((n) => n === 0),
});

/** Each step puts a file that is absent or deletes one that is present. The other side then looks. */
async function takeTurns(build: string, launch: Launcher, seed: number, steps: number) {
  const folder = folderWith();
  for (const name of ['kernel.o', 'kernel.bin', 'loader.bin', 'os.dsk']) {
    if (existsSync(join(build, name))) cpSync(join(build, name), join(folder, name));
  }
  const isOld = bootFamilyOf(build) === 'old';
  const disk = join(folder, isOld ? 'fs.dsk' : 'filesys.dsk');
  const swap = isOld ? [] : ['--swap-size=1'];
  const kernel = (flags: string[], ...actions: string[]) => {
    const { stdout, stderr } = launch(folder, [...swap, ...flags, '--', '-q', ...actions]);
    assert.match(stdout, /Powering off/, stdout + stderr);
    assert.doesNotMatch(stdout, /PANIC/);
    return stdout;
  };
  await createDisk(disk, { size: 2 });
  const model = new Map<string, Buffer>();
  const sequence = fc.sample(step, { seed, numRuns: steps });
  for (const [index, { byKernel, name, size, compact }] of sequence.entries()) {
    const bytes = noise(size, index);
    const removing = model.delete(name);
    if (!removing) model.set(name, bytes);
    if (byKernel) {
      writeFileSync(join(folder, 'in'), bytes);
      if (removing) kernel([], 'rm', name);
      else kernel(['-p', 'in', '-a', name]);
    } else {
      await changeDisk(disk, [removing ? { kind: 'remove', name } : { kind: 'put', name, bytes }]);
    }
    const { files, usage } = await summarizeDisk(disk);
    assert.deepEqual(
      new Map(files.map((file) => [file.name, file.size])),
      new Map([...model].map(([key, value]) => [key, value.length])),
    );
    if (usage) assert.deepEqual(await checkDisk(disk), []);
    if (usage && compact) await changeDisk(disk, [{ kind: 'compact' }]);
  }
  assert.ok(model.size > 0);
  for (const [name, bytes] of model) {
    assert.ok(bytes.equals(await readFromDisk(disk, name)), `we read ${name}`);
    writeFileSync(join(folder, 'out'), '');
    kernel(['-g', name, '-a', 'out']);
    assert.ok(bytes.equals(readFileSync(join(folder, 'out'))), `the kernel reads ${name}`);
  }
}

describe('a disk shared with a kernel', () => {
  it('holds the same files for us and for the sample kernel', async () => {
    await takeTurns(SAMPLE_BUILD, pintos, 1, 16);
  });

  const tree = process.env.PINTOS_TREE && findTree(process.env.PINTOS_TREE);
  const skip = (!tree && 'needs PINTOS_TREE') || lacks('qemu-system-i386') || lacks('perl');
  it('holds the same files for us and for real Pintos under QEMU', { skip }, async () => {
    const utils = join(tree, 'utils');
    const underQemu: Launcher = (cwd, args) =>
      spawnSync(
        'perl',
        [`-I${utils}`, join(utils, 'pintos'), '--qemu', '-v', '-k', '-T', '60', ...args],
        {
          cwd,
          encoding: 'utf8',
          stdio: ['ignore', 'pipe', 'pipe'],
        },
      );
    const build = ['filesys', 'userprog']
      .map((project) => join(tree, project, 'build'))
      .find((folder) => existsSync(join(folder, 'kernel.o')));
    for (let seed = 1; seed <= Number(process.env.FUZZ_RUNS ?? 1); seed++) {
      await takeTurns(build, underQemu, seed, 30);
    }
  });
});
