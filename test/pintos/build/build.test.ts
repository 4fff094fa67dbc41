import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build } from '../../../pintos/build/build';
import { clean } from '../../../pintos/build/clean';
import { listPrograms, programOfSource } from '../../../pintos/build/programs';
import { folderWith } from '../../support/commands';
import { copySample, NO_COMPILER } from '../../support/sample-variant';
import { builtTree } from './tree-copy';

describe('a build', { skip: NO_COMPILER }, () => {
  it('makes a program that the Makefile does not list, and leaves the Makefile alone', async () => {
    const { kernel, path, read, write } = await builtTree();
    const makefile = read('examples/Makefile');
    write('examples/my-own.c', 'int main(void) { return 0; }\n');
    const programs = [path('examples/my-own.c'), path('examples/hello'), path('Make.config')];
    const result = await build({ kernel, programs });
    assert.equal(result.outcome, 'built', result.message);
    assert.ok(existsSync(path('examples/my-own')));
    assert.equal(read('examples/Makefile'), makefile);
  });

  it('makes the files that a rule generates for the disk of a test', async () => {
    const { kernel, replace } = await builtTree();
    const rule = 'tests/userprog/args_PUTFILES = zeros\nzeros:\n\techo 0 > zeros\n';
    replace('tests/userprog/Make.tests', /$/, rule);
    const result = await build({ kernel, tests: true });
    assert.equal(result.outcome, 'built', result.message);
    assert.ok(existsSync(join(kernel, 'zeros')) && existsSync(join(kernel, 'tests/userprog/args')));
  });

  it('points at the line of an error', async () => {
    const { kernel, path, replace } = await builtTree();
    replace('userprog/syscall.c', /^/, '\nint broken = nothing;\n');
    const { outcome, message, problems } = await build({ kernel });
    assert.equal(outcome, 'failed');
    assert.match(message, /failed at userprog.syscall.c:2: .*nothing/);
    assert.deepEqual([problems[0].file, problems[0].line], [path('userprog/syscall.c'), 2]);
  });

  it('refuses a name that make would hand to the shell', async () => {
    const { kernel, path, write } = await builtTree();
    write('examples/a;b c.c', 'int main(void) { return 0; }\n');
    const { message } = await build({ kernel, programs: [path('examples/a;b c.c')] });
    assert.match(message, /cannot build "a;b c.c". Rename it/);
  });

  it('cleans without removing a disk', async () => {
    const { kernel, path, write } = await builtTree();
    write('userprog/build/filesys.dsk', 'my files');
    assert.ok(await clean(kernel, {}));
    assert.ok(!existsSync(path('userprog/build/kernel.o')) && !existsSync(path('examples/hello')));
    assert.ok(existsSync(path('userprog/build/filesys.dsk')));
  });
});

describe('a build command', { skip: process.platform === 'win32' }, () => {
  it('ends with all its children when it is cancelled', async () => {
    const cancel = new AbortController();
    // The child holds the output open, so the build could not end before it.
    const command = 'sleep 600 & echo started; wait';
    const kernel = join(folderWith(), 'userprog/build');
    const building = build({
      kernel,
      command,
      signal: cancel.signal,
      onOutput: () => cancel.abort(),
    });
    await assert.rejects(building, { name: 'AbortError' });
  });
});

describe('a computer without build tools', () => {
  it('runs the committed sample, and says what to install when there is no build', async (test) => {
    const kernel = join(copySample(), 'userprog/build');
    const before = readFileSync(join(kernel, 'kernel.o'));
    const { PATH } = process.env;
    test.after(() => void (process.env.PATH = PATH));
    process.env.PATH = folderWith();

    const kept = await build({ kernel });
    assert.equal(kept.outcome, 'kept');
    assert.match(kept.message, /no make.*last build is used/);
    assert.deepEqual(readFileSync(join(kernel, 'kernel.o')), before);

    rmSync(kernel, { recursive: true });
    const failed = await build({ kernel });
    assert.equal(failed.outcome, 'failed');
    assert.match(failed.message, /no make.*install/);
  });
});

describe('the programs of a tree', () => {
  it('are named by the Makefile where it lists their sources', () => {
    const root = folderWith({
      'examples/Makefile': 'shell_SRC = sh.c \\\r\n  words.c # two files\r\n',
      'examples/sh.c': 'int main (void) {}',
      'examples/words.c': 'int split (void) {}',
      'examples/new.c': 'int\nmain(void) {}',
    });
    const [fresh, shell] = ['new', 'shell'].map((name) => join(root, 'examples', name));
    assert.equal(programOfSource(join(root, 'examples/words.c')), shell);
    assert.deepEqual(listPrograms(root), [fresh, shell]);
  });
});
