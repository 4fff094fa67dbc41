import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build } from '../../../pintos/build/build';
import { examineTree } from '../../../pintos/build/doctor/examine-tree';
import { examineFailure } from '../../../pintos/build/doctor/failed-build';
import { examineLineEndings } from '../../../pintos/build/doctor/line-endings';
import { describeMissingTool } from '../../../pintos/build/doctor/missing-tool';
import { acceptFixes } from '../../../pintos/build/fixes';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import { folderWith, lacks, pintos } from '../../support/commands';
import { NO_COMPILER } from '../../support/sample-variant';
import { builtTree } from './tree-copy';

type Tree = Awaited<ReturnType<typeof builtTree>>;

function defineTwice({ replace }: Tree) {
  replace('userprog/syscall.c', /$/, 'int shared;\n');
  replace('userprog/gdt.c', /$/, 'int shared;\n');
}

/** The tree fails with this finding; once its fix is accepted, it builds and runs. */
async function assertMended({ root, kernel, path }: Tree, kind: string) {
  const request = { kernel, programs: [path('examples/hello')] };
  const { outcome, findings, message } = await build(request);
  assert.deepEqual(
    [outcome, ...findings.map((finding) => finding.kind)],
    ['failed', kind],
    message,
  );
  acceptFixes(root, [findings[0].fix!]);
  const mended = await build(request);
  assert.equal(mended.outcome, 'built', mended.message);
  const put = ['--filesys-size=2', '-p', '../../examples/hello', '-a', 'hello'];
  assert.match(pintos(kernel, [...put, '--', '-f', '-q', 'run', 'hello']).stdout, /Hello, world!/);
}

describe('the doctor', { skip: NO_COMPILER, concurrency: 2 }, () => {
  it('mends a variable that several files define', async () => {
    const tree = await builtTree();
    defineTwice(tree);
    await assertMended(tree, 'duplicate-symbols');
  });

  it('finds a flag that only the course’s tests need, and rebuilds them with it', async () => {
    const { root, kernel, replace } = await builtTree();
    replace('tests/userprog/args.c', /$/, 'int shared;\n');
    replace('lib/user/syscall.c', /$/, 'int shared;\n');
    // As in Pintos, the build folder's Makefile can remake itself.
    replace('Makefile.build', /$/, 'Makefile: ../../Makefile.build\n\tcp $< $@\n');
    const { findings, failure } = await examineTree(root, 'userprog');
    assert.deepEqual(
      [findings.map(({ kind }) => kind), failure],
      [['duplicate-symbols'], undefined],
    );
    assert.equal((await build({ kernel, tests: true })).outcome, 'failed');
    acceptFixes(root, [findings[0].fix!]);
    const mended = await build({ kernel, tests: true });
    assert.equal(mended.outcome, 'built', mended.message);
  });

  it('offers no flag for a function that is defined twice', async () => {
    const { kernel, replace } = await builtTree();
    for (const file of ['syscall.c', 'gdt.c']) {
      replace(`userprog/${file}`, /$/, 'void twice(void);\nvoid twice(void) {}\n');
    }
    const { findings, message } = await build({ kernel });
    assert.deepEqual(findings, []);
    assert.match(message, /multiple definition of .twice/);
  });

  it('mends position-independent data that the kernel would wipe', async () => {
    const tree = await builtTree();
    tree.replace('Make.config', '-fno-pic', '');
    tree.replace('Make.config', 'gcc -m32', 'gcc -m32 -fpie');
    tree.replace('threads/kernel.lds', /\.data : .*/, '.data : { *(.data) } _start_bss = .;');
    tree.replace('threads/kernel.lds', '{ _start_bss = .;', '{');
    tree.replace('threads/kernel.lds', '.bss : {', '.data.rel : { *(.data.*) } .bss : {');
    tree.replace('userprog/gdt.c', /$/, 'const char *pointer = "needs a relocation";\n');
    await assertMended(tree, 'position-independent-code');
  });

  it('mends a program whose segments share a page', async () => {
    const tree = await builtTree();
    tree.replace('Make.config', '-z noseparate-code', '');
    tree.replace('Make.config', 'ld -melf_i386', 'ld -melf_i386 -z separate-code');
    tree.write('lib/user/user.lds', STOCK_USER_SCRIPT);
    await assertMended(tree, 'split-segments');
  });

  it('mends a loader that a note section blew up', async () => {
    const tree = await builtTree();
    tree.replace('Make.config', 'gcc -m32', 'gcc -m32 -Wa,-mx86-used-note=yes');
    tree.replace('Makefile.build', '-j .text', '');
    tree.replace('Makefile.build', '-Ttext 0x7c00', '-Ttext 0x7c00 -Ttext-segment 0x10000');
    tree.replace('threads/loader.S', /$/, '\n');
    await assertMended(tree, 'mislinked-loader');
  });

  it(
    'uses a cross compiler where the one that the tree names is missing',
    { skip: lacks('x86_64-linux-gnu-gcc') },
    async () => {
      const { kernel, path, replace } = await builtTree();
      replace('Make.config', /^CC = .*/m, 'CC = no-such-elf-gcc');
      replace('userprog/gdt.c', /$/, '\n');
      const { outcome, compiled } = await build({ kernel });
      assert.deepEqual([outcome, compiled], ['built', [path('userprog/gdt.c')]]);
    },
  );

  it('examines a copy from the command line, and builds the tree only with --fix', async () => {
    const tree = await builtTree();
    defineTwice(tree);
    rmSync(tree.path('userprog/build/kernel.bin'));
    const doctor = (...args: string[]) =>
      spawnSync(process.execPath, [join(INSTALL_ROOT, 'dist/pintos-lab.cjs'), 'doctor', ...args], {
        cwd: tree.root,
        encoding: 'utf8',
      });
    const before = doctor();
    assert.match(before.stdout, /variable shared.*\n.*-fcommon[^]*doctor --fix/);
    assert.equal(before.status, 1);
    assert.ok(!existsSync(tree.path('userprog/build/kernel.bin')));

    const after = doctor('--fix', '--json');
    assert.deepEqual([after.status, JSON.parse(after.stdout).flags], [0, '-fcommon']);
    assert.ok(existsSync(tree.path('userprog/build/kernel.bin')));
  });
});

const STOCK_USER_SCRIPT = `ENTRY(_start)
SECTIONS {
  . = 0x08048000 + SIZEOF_HEADERS;
  .text : { *(.text) }
  .rodata : { *(.rodata*) }
  . = ALIGN(4096);
  .data : { *(.data) }
}`;

describe('the doctor, without building,', () => {
  const root = folderWith({
    'Makefile.build': 'userprog_SRC = userprog/syscall.c\nvm_SRC = vm/page.c\n',
    'userprog/syscall.c': 'void map(void);\n#ifdef VM\nstatic void\nmap (void)\n{\n}\n#endif\n',
    'userprog/files.c': 'int file_of(int fd) {\n}\n',
    'vm/page.c': 'void page_in(void) {}\n',
    'utils/pintos': '#!/usr/bin/perl -w\r\n',
    'utils/backtrace': '#!/usr/bin/perl -w\n',
  });
  const missing = (symbol: string) =>
    examineFailure(root, join(root, 'userprog/build'), `undefined reference to \`${symbol}'`);

  it('names the line that Makefile.build lacks', () => {
    assert.match(missing('file_of')[0].remedy, /"userprog_SRC \+= userprog\/files.c"/);
  });

  it('sends a kernel that needs virtual memory to vm', () => {
    assert.deepEqual([missing('map')[0].project, missing('page_in')[0].project], ['vm', 'vm']);
    assert.deepEqual(missing('misspelt'), []);
  });

  it('finds scripts with Windows line endings', () => {
    assert.match(examineLineEndings(root)[0].cause, /keep utils.pintos from running/);
  });

  it('says how to get a compiler on each system', () => {
    const tool = { missing: 'compiler', wanted: 'i386-elf-gcc' } as const;
    const remedy = (platform, arch) => describeMissingTool(tool, { platform, arch }).remedy;
    assert.match(remedy('darwin', 'arm64'), /brew install i686-elf-gcc/);
    assert.match(remedy('win32', 'x64'), /wsl --install/);
    assert.match(remedy('linux', 'arm64'), /gcc-i686-linux-gnu/);
    assert.match(remedy('linux', 'x64'), /build-essential/);
  });
});
