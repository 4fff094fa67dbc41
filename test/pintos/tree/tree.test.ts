import assert from 'node:assert/strict';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { planCourseTest } from '../../../pintos/boot/course-test-plan';
import { findCourseTest, listCourseTests } from '../../../pintos/tree/course-tests';
import { openKernelBuild, refuseUnsupportedTree } from '../../../pintos/tree/kernel-build';
import { findTree, findTreesBelow, projectFor, projectsOf } from '../../../pintos/tree/tree';
import { folderWith, lacks, SAMPLE_BUILD } from '../../support/commands';

const ELF32 = '\x7fELF\x01';
const treeAt = (prefix: string) =>
  Object.fromEntries(
    [
      'Make.config',
      'Makefile.build',
      'threads/Make.vars',
      'userprog/Make.vars',
      'vm/Make.vars',
    ].map((name) => [prefix + name, '']),
  );

describe('finding a tree', () => {
  const top = folderWith({ ...treeAt('course/pintos/src/'), ...treeAt('node_modules/x/') });
  const root = join(top, 'course', 'pintos', 'src');

  it('looks at, above and below a path', () => {
    assert.equal(findTree(root), root);
    assert.equal(findTree(join(root, 'examples', 'not-yet-saved.c')), root);
    assert.deepEqual(findTreesBelow(top), [root]);
  });

  it('comes to an end in a loop of links', () => {
    const folder = folderWith();
    for (const name of 'abcdefgh') symlinkSync(folder, join(folder, name), 'junction');
    assert.equal(findTree(folder), undefined);
  });

  it('picks the project that a file or test belongs to', () => {
    assert.deepEqual(
      projectsOf(root).map((project) => project.name),
      ['threads', 'userprog', 'vm'],
    );
    const projectOf = (file?: string) => projectFor(root, file).name;
    assert.equal(projectOf(), 'userprog');
    assert.equal(projectOf('tests/threads/alarm-single'), 'threads');
    assert.equal(projectOf(join(root, 'vm', 'page.c')), 'vm');
    assert.equal(projectOf(join(root, 'threads', 'thread.c')), 'userprog');
  });
});

describe('opening a build', () => {
  it('tells the boot families apart, from the project folder too', () => {
    const files = { 'build/kernel.o': ELF32, 'build/loader.bin': '', 'build/os.dsk': '' };
    const familyOf = (kernel: string) =>
      openKernelBuild(folderWith({ ...files, 'build/kernel.bin': kernel })).family;
    assert.equal(familyOf(ELF32), 'modern');
    assert.equal(familyOf('flat code'), 'old');
  });

  it('says where to run make when there is no build', () => {
    const project = join(folderWith(treeAt('')), 'userprog');
    assert.throws(() => openKernelBuild(project), {
      message: `There is no kernel.o in ${join(project, 'build')}, so run make in ${project} first.`,
    });
  });

  it('refuses 64-bit and multiprocessor kernels, built or not', () => {
    const built = (kernel: string) => () => openKernelBuild(folderWith({ 'kernel.o': kernel }));
    assert.throws(built('\x7fELF\x02'), /64-bit.*QEMU/);
    assert.throws(built(`${ELF32}\0lapic_init\0ioapic_init\0`), /multiprocessor.*QEMU/);
    const sources = (files) => () => refuseUnsupportedTree(folderWith(files));
    assert.throws(sources({ 'threads/kernel.lds.S': 'OUTPUT_FORMAT("elf64-x86-64")' }), /64-bit/);
    assert.throws(sources({ 'Makefile.build': 'S = lapic.c\nS += ioapic.c' }), /multiprocessor/);
    assert.doesNotThrow(sources({ 'Makefile.build': '# lapic.c ioapic.c' }));
  });
});

describe('course tests', { skip: lacks('make') }, () => {
  it('are listed with their exact command, and nothing is built', async () => {
    const before = readdirSync(SAMPLE_BUILD, { recursive: true });
    const test = await findCourseTest(SAMPLE_BUILD, 'args');
    assert.equal(test.name, 'tests/userprog/args');
    assert.ok(existsSync(test.checker));
    const [{ plan, outputFile }] = planCourseTest(test, SAMPLE_BUILD);
    assert.deepEqual(plan.kernelArgs, ['-q', '-f', 'run', 'args one two']);
    assert.equal(outputFile, join(SAMPLE_BUILD, 'tests/userprog/args.output'));
    assert.deepEqual(readdirSync(SAMPLE_BUILD, { recursive: true }), before);
  });

  it('suggest the right name for a misspelt one', async () => {
    await assert.rejects(findCourseTest(SAMPLE_BUILD, 'exec-wiat'), /userprog\/exec-wait\?/);
  });

  it('that boot twice share one disk in memory, in a tree not yet built', async () => {
    const makefile = [
      'TESTS = tests/fs/grow',
      'EXTRA_GRADES = tests/fs/grow-persistence',
      '%.output:',
      '\tpintos-mkdisk tmp.dsk --filesys-size=2',
      '\tpintos --disk=tmp.dsk -- -f \\\n\t run grow > $@',
      "\tpintos --disk=tmp.dsk -g fs.tar -a $*.tar -- run 'tar fs.tar /' > $*-persistence.output",
    ].join('\n');
    const build = join(folderWith({ ...treeAt(''), 'Makefile.build': makefile }), 'vm', 'build');
    const [test, extra] = await listCourseTests(build);
    assert.equal(existsSync(build), false);
    assert.equal(extra.after, test.name);
    const [first, second] = planCourseTest(test, SAMPLE_BUILD).map(({ plan }) => plan);
    assert.deepEqual(first.kernelArgs, ['-f', 'run', 'grow']);
    assert.equal(first.disks[0].source.bytes.length, 5 * 16 * 63 * 512);
    assert.equal(first.disks[0].source.bytes, second.disks[0].source.bytes);
  });
});
