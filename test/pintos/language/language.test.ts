import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { findHandler, findWrapper } from '../../../pintos/language/call-places';
import { compileCommands } from '../../../pintos/language/compile-commands';
import { writeDatabaseInTree } from '../../../pintos/language/database-file';
import { folderWith, lacks } from '../../support/commands';
import { copySample } from '../../support/sample-variant';

const commandsOf = (root: string) => compileCommands(root, join(root, 'userprog', 'build'));

describe('compiler flags', { skip: lacks('make') || lacks('git') }, () => {
  test('give each side its own headers, also for files that no Makefile lists', async () => {
    const root = copySample();
    writeFileSync(join(root, 'examples', 'mine.c'), '');
    appendFileSync(join(root, 'userprog', 'Make.vars'), 'CPPFLAGS += -DUSERPROG\n');
    const commands = await commandsOf(root);
    const flagsOf = (file: string) => commands.find((c) => c.file === join(root, file))!.arguments;
    for (const file of ['examples/hello.c', 'examples/mine.c', 'lib/user/syscall.h']) {
      assert.ok(flagsOf(file).includes(join(root, 'lib', 'user')), file);
    }
    for (const file of ['userprog/syscall.c', 'threads/thread.h']) {
      assert.ok(!flagsOf(file).includes(join(root, 'lib', 'user')), file);
      assert.ok(flagsOf(file).includes('-DUSERPROG'), file);
    }
  });

  test('leave git status clean in a tree that was never built', async () => {
    const root = copySample();
    rmSync(join(root, 'userprog', 'build'), { recursive: true });
    const git = (...args: string[]) => execFileSync('git', args, { cwd: root, encoding: 'utf8' });
    git('init', '--quiet');
    git('add', '.');
    const before = git('status', '--porcelain');
    await writeDatabaseInTree(root, await commandsOf(root));
    assert.match(readFileSync(join(root, 'compile_commands.json'), 'utf8'), /syscall\.c/);
    assert.equal(git('status', '--porcelain'), before);
  });

  test("never replace the student's own database", async () => {
    const root = folderWith({ 'compile_commands.json': '[]' });
    await writeDatabaseInTree(root, [{ directory: root, file: 'a.c', arguments: [] }]);
    assert.equal(readFileSync(join(root, 'compile_commands.json'), 'utf8'), '[]');
  });
});

describe('the two ends of a system call', () => {
  const root = folderWith({
    'lib/user/syscall.c':
      '\ufeffint write(int fd);\r\nint\r\nwrite (int fd)\r\n{ call(SYS_WRITE); }',
    'userprog/syscall.c': [
      '/* case SYS_WRITE: is below, and SYS_SEEK is to do */',
      'handler table[] = { [SYS_READ] = sys_read };',
      'void syscall_handler(struct intr_frame *f) {',
      '  if (n > SYS_WRITE) return;',
      '  switch (n) { case SYS_WRITE: break; } }',
    ].join('\n'),
  });
  const handlerOf = (constant: string) => {
    const { line, column, handled } = findHandler(root, constant)!;
    return [line, column, handled];
  };

  test('the wrapper is its definition', () => {
    assert.deepEqual([findWrapper(root, 'write')?.line, findWrapper(root, 'read')], [2, undefined]);
  });

  test('the handler is a case or a table entry, and never a comment', () => {
    assert.deepEqual(handlerOf('SYS_WRITE'), [4, 20, true]);
    assert.deepEqual(handlerOf('SYS_READ'), [1, 21, true]);
    assert.deepEqual(handlerOf('SYS_SEEK'), [2, 5, false]);
  });
});
