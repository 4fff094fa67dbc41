import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { diskHolder } from '../../pintos/disk/lock';
import { copyOfSampleBuild, example, folderWith, mkdisk } from '../support/commands';
import { connect, launch, launchToStop, SAMPLE } from '../support/debug-client';
import { buildSampleVariant, copySample, NO_COMPILER } from '../support/sample-variant';

const outputOf = async (t, attributes: object) => (await launch(t, attributes)).ended();

async function refusalOf(t, attributes: object) {
  const pintos = await connect(t);
  const launching = pintos.request('launch', { cwd: SAMPLE, build: false, ...attributes });
  return launching.then(
    () => assert.fail('It launched.'),
    (error) => error.message,
  );
}

function newDisk() {
  const folder = folderWith();
  mkdisk(folder, ['filesys.dsk', '--filesys-size=2']);
  return join(folder, 'filesys.dsk');
}

describe('launching', () => {
  it('passes arguments, as a string or as a list', async (t) => {
    assert.match(
      await outputOf(t, { program: 'examples/echo', args: 'a \\\r\n b\u00a0c' }),
      /^a b c$/m,
    );
    assert.match(await outputOf(t, { program: 'examples/echo', args: ['å', 2] }), /^å 2$/m);
  });

  it('runs the open file, in a tree below the workspace folder', async (t) => {
    const cwd = folderWith();
    symlinkSync(SAMPLE, join(cwd, 'src'), 'junction');
    const activeFile = join(cwd, 'src/examples/hello.c');
    const pintos = await launchToStop(
      t,
      { cwd, activeFile },
      { breakpoints: { 'src/examples/hello.c': ['write('] } },
    );
    assert.equal((await pintos.frame()).source.path, activeFile);
  });

  it('puts more files, and takes memory and kernel arguments', async (t) => {
    const cwd = folderWith({ 'a long file name.txt': 'from the host' });
    const put = ['a long file name.txt', { from: 'a long file name.txt', as: 'b' }];
    const kernel = join(SAMPLE, 'userprog');
    const output = await outputOf(t, { cwd, kernel, put, memory: 8, kernelArgs: '-q ls cat b' });
    assert.match(output, /booting with 8,?064 kB[^]*a long fil\.txt[^]*from the host/);
  });

  it('runs a command as pasted from a handout, in the folder that it was written for', async (t) => {
    for (const up of ['..', '../..']) {
      const command = `$ pintos --filesys-size=2 -p ${up}/examples/echo -a e \\\n -- -f -q run ‘e x y’`;
      assert.match(await outputOf(t, { command }), /^x y$/m);
    }
  });

  it('prints the same bytes for the same input and seed', async (t) => {
    const attributes = {
      program: 'examples/tour',
      input: '0123456789',
      seed: 11,
      clockHz: 1_000_000,
    };
    const output = await outputOf(t, attributes);
    assert.match(output, /All 6 steps passed[^]*Timer: [1-9]\d* ticks/);
    assert.equal(await outputOf(t, attributes), output);
  });

  it('keeps a disk, and finds the symbols of a program that is already on it', async (t) => {
    const disk = newDisk();
    await outputOf(t, { disk, program: 'examples/files', kernelArgs: ['-f', '-q'] });
    for (const attempt of ['first', 'second']) {
      const output = await outputOf(t, { disk, program: 'examples/cat', args: 'notes.txt' });
      assert.match(output, /Hello, disk!/, attempt);
    }
    const attributes = { disk, kernelArgs: ['-q', 'run', 'cat notes.txt'] };
    const pintos = await launchToStop(t, attributes, {
      breakpoints: { 'examples/cat.c': ['open('] },
    });
    assert.equal(pintos.bound[0].verified, false);
    assert.equal((await pintos.nextEvent('breakpoint')).body.breakpoint.verified, true);
    assert.match(await pintos.evaluate('argv[1]'), /"notes.txt"/);
  });

  it('says when the program on a kept disk is not the one that was built', async (t) => {
    const bytes = readFileSync(example('hello'));
    bytes.write('Jello', bytes.indexOf('Hello, world'));
    const [disk, cwd] = [newDisk(), folderWith({ hello: bytes })];
    await outputOf(t, { disk, put: [join(cwd, 'hello')], kernelArgs: '-f -q' });
    const pintos = await launch(t, { disk, kernelArgs: '-q run hello' });
    assert.match(await pintos.ended(), /Jello/);
    assert.match(
      pintos.notes,
      /^hello on the Pintos disk differs from .*put it on the disk again\.$/m,
    );
  });

  it('restarts with the same breakpoints', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/hello' },
      { functions: ['sys_write'] },
    );
    const position = await pintos.position();
    assert.equal((await pintos.go('restart')).reason, 'function breakpoint');
    assert.equal(await pintos.position(), position);
  });

  it('stops in the handler of the system call that stopAtSyscall counts', async (t) => {
    const pintos = await launchToStop(t, { program: 'examples/hello', stopAtSyscall: 2 });
    assert.equal((await pintos.scope('Interrupt frame'))['System call'].value, 'exit(status=0)');
  });

  it('maps sources with sourceMap where the tree is out of sight', async (t) => {
    const attributes = { cwd: copyOfSampleBuild(), stopOnEntry: true };
    assert.equal((await (await launchToStop(t, attributes)).frame()).source.path, undefined);
    const pintos = await launchToStop(t, { ...attributes, sourceMap: { '/pintos': SAMPLE } });
    assert.equal((await pintos.frame()).source.path, join(SAMPLE, 'threads/init.c'));
  });

  it(
    'builds a new program and a course test, and reports a failed build',
    { skip: NO_COMPILER },
    async (t) => {
      const cwd = copySample();
      const source = join(cwd, 'examples/mine.c');
      writeFileSync(
        source,
        '#include <stdio.h>\nint main(void) { printf("mine\\n"); return 0; }\n',
      );
      assert.match(await outputOf(t, { cwd, build: true, program: source }), /^mine$/m);
      assert.match(
        await outputOf(t, { cwd, build: true, test: 'tests/userprog/args' }),
        /args: exit\(0\)/,
      );
      writeFileSync(source, 'int main(void) { return missing; }\n');
      assert.match(
        await refusalOf(t, { cwd, build: true, program: source }),
        /^The build failed at examples.mine\.c:1/,
      );
    },
  );

  it(
    'says when only the handed-out process_wait is left, and stands still',
    { skip: NO_COMPILER },
    async (t) => {
      const file = 'userprog/process.c';
      const [signature] = /^int process_wait\(.*\)\n\{/m.exec(
        readFileSync(join(SAMPLE, file), 'utf8'),
      );
      const { root } = await buildSampleVariant([
        { file, find: signature, replace: `${signature} for (;;);` },
      ]);
      const pintos = await launchToStop(
        t,
        { cwd: root, program: 'examples/nap', args: '300' },
        { functions: ['nap:main'] },
      );
      await pintos.threads();
      await pintos.request('continue', { threadId: 3 });
      assert.match(
        (await pintos.nextEvent('pintos/idle')).body.message,
        /only spins in process_wait/,
      );
      assert.match(pintos.stdout, /nap: exit\(0\)\n$/);
      const { body } = pintos.events.findLast(({ event }) => event === 'thread');
      assert.deepEqual(body, { reason: 'exited', threadId: 3 });
      const position = await pintos.position();
      await sleep(200);
      assert.equal(await pintos.position(), position);
      await pintos.go('pause');
      assert.ok((await pintos.stack()).includes('process_wait'));
    },
  );
});

describe('refusing a launch', () => {
  const withKernel = (change: (bytes: Buffer) => Buffer) => {
    const cwd = copyOfSampleBuild();
    writeFileSync(join(cwd, 'kernel.o'), change(readFileSync(join(cwd, 'kernel.o'))));
    return { cwd };
  };
  const withoutBuild = () => {
    const cwd = copySample();
    rmSync(join(cwd, 'userprog/build'), { recursive: true });
    return { cwd };
  };
  const cases: [string, () => object, RegExp][] = [
    [
      'a missing build',
      withoutBuild,
      /^There is no kernel\.o in .*, so run make in .*userprog first\.$/,
    ],
    [
      'a 64-bit Pintos',
      () => withKernel((bytes) => bytes.fill(2, 4, 5)),
      /^This is a 64-bit Pintos.*QEMU/,
    ],
    [
      'a multiprocessor Pintos',
      () => withKernel((bytes) => Buffer.concat([bytes, Buffer.from('lapic_init\0ioapic_init\0')])),
      /^This is a multiprocessor Pintos.*QEMU/,
    ],
    ['a folder with no tree', () => ({ cwd: folderWith() }), /^There is no Pintos tree/],
    ['a missing program', () => ({ program: 'examples/none' }), /^There is no program/],
    [
      'a text file as the program',
      () => ({ program: 'Makefile' }),
      /is not a 32-bit ELF executable/,
    ],
    ['an attribute of the wrong type', () => ({ memory: 'lots' }), /"memory" must be a number/],
    ['both a test and a program', () => ({ test: 'a', program: 'b' }), /each say what to run/],
    [
      'a command line that is too long',
      () => ({ program: 'examples/echo', args: 'x'.repeat(200) }),
      /128/,
    ],
    ['an unformatted disk', () => ({ program: 'examples/echo', disk: newDisk() }), /format/i],
  ];
  it('lets no name become a link in a notification', async (t) => {
    const pintos = await launch(t, {
      program: 'examples/hello',
      diagnoses: { '[a](command:x)': true },
    });
    assert.ok(pintos.notes.includes('[a]\u200b(command:x)'));
  });

  for (const [what, attributes, sentence] of cases) {
    it(`explains ${what}`, async (t) => assert.match(await refusalOf(t, attributes()), sentence));
  }

  it(
    'runs a program with no debug information, and says what is missing',
    { skip: NO_COMPILER },
    async (t) => {
      const program = join(folderWith(), 'hello');
      copyFileSync(example('hello'), program);
      execFileSync('strip', ['--strip-debug', program]);
      const pintos = await launchToStop(
        t,
        { program },
        { breakpoints: { 'examples/hello.c': ['write('] }, functions: ['sys_write'] },
      );
      const sentence =
        /^hello has no debug information, .*; rebuild it with -g and do not strip it\.$/m;
      assert.match(pintos.notes, sentence);
      assert.match(pintos.bound[0].message, sentence);
      assert.deepEqual((await pintos.stack()).slice(-3), ['write', 'main', '_start']);
    },
  );
});

describe('ending a session', { skip: process.platform === 'win32' }, () => {
  const isAlive = (pid: number) => {
    try {
      return !/^Z/.test(
        execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }),
      );
    } catch {
      return false;
    }
  };
  const endings = {
    disconnect: (pintos) => pintos.request('disconnect'),
    'the loss of its client': (pintos) => pintos.process.stdin.destroy(),
    SIGTERM: (pintos) => pintos.process.kill('SIGTERM'),
    SIGKILL: (pintos) => pintos.process.kill('SIGKILL'),
  };

  for (const [name, end] of Object.entries(endings)) {
    it(`releases a kept disk on ${name}`, async (t) => {
      const disk = newDisk();
      const pintos = await launch(t, { disk, program: 'examples/spin', kernelArgs: '-f' });
      await pintos.printed('Spinning');
      assert.equal(diskHolder(disk)?.pid, pintos.process.pid);
      await Promise.all([once(pintos.process, 'exit'), end(pintos)]);
      assert.equal(diskHolder(disk), undefined);
    });

    it(`ends a running build on ${name}`, async (t) => {
      const file = join(folderWith(), 'pid');
      const pintos = await connect(t);
      const build = `sleep 600 & echo $! > '${file}'; echo begun; wait`;
      pintos.request('launch', { cwd: SAMPLE, build }).catch(() => {});
      await pintos.until(() => pintos.notes.includes('begun\n') && existsSync(file));
      const pid = Number(readFileSync(file, 'utf8'));
      t.after(() => isAlive(pid) && process.kill(pid));
      await Promise.all([once(pintos.process, 'exit'), end(pintos)]);
      for (let tries = 0; tries < 200 && isAlive(pid); tries++) await sleep(50);
      assert.ok(!isAlive(pid));
    });
  }
});
