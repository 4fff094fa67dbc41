import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';
import { NO_COMPILER } from '../../support/sample-variant';

describe('F5 in a tree that is being worked on', { skip: NO_COMPILER }, () => {
  const editor = useEditor();
  const then = story();
  const path = (file: string) => join(editor.folder, file);
  const program = (body: string) =>
    `#include <stdio.h>\nint main(void)\n{\n${body}\nreturn 0;\n}\n`;
  const ended = () => editor.until(() => editor.evaluate((api) => !api.debug.activeDebugSession));

  then('asks what to run when no program is open, and remembers it', async () => {
    await editor.setBreakpoint('userprog/syscall.c', 'switch (number)');
    await editor.press('F5');
    await editor.pick('hello');
    await editor.waitForStop('syscall_handler');
    await editor.waitForText('.statusbar-item', 'hello');
    await editor.press('Shift+F5');
    await ended();
    await editor.press('F5');
    await editor.waitForStop('syscall_handler');
    await editor.stopDebugging();
  });

  then('puts the error in a new program into Problems', async () => {
    writeFileSync(path('examples/mine.c'), program('printf(greeting);'));
    await editor.openFile('examples/mine.c');
    await editor.press('F5');
    await editor.waitForText('.markers-panel', /'greeting' undeclared.*Ln 4/);
    await editor.waitForNotification('The build failed at examples/mine.c:4');
    assert.equal(await editor.textOf('.monaco-dialog-box'), '');
    await ended();
  });

  then('runs that program once it is mended, though the Makefile does not list it', async () => {
    writeFileSync(path('examples/mine.c'), program('printf("It is mine.\\n");'));
    await editor.openFile('examples/mine.c');
    await editor.press('Control+F5');
    await editor.waitForTerminal('It is mine.');
    await ended();
    const problems = await editor.evaluate((vscode) =>
      vscode.languages
        .getDiagnostics()
        .flatMap(([, all]) => all.filter((d) => d.source === 'make')),
    );
    assert.deepEqual(problems, []);
    await editor.waitForText('.notification-list-item-message', /^(?![^]*The build failed)/);
  });

  then('offers the flag that an old tree needs, and edits no Makefile', async () => {
    const config = readFileSync(path('Make.config'), 'utf8');
    for (const file of ['userprog/gdt.c', 'userprog/pagedir.c']) {
      appendFileSync(path(file), 'int shared;\n');
    }
    await editor.setBreakpoint('examples/mine.c', 'printf(');
    await editor.press('F5');
    await editor.waitForNotification('Several files define the variable shared');
    await editor.click('Build with -fcommon');
    await editor.waitForStop('main');
    assert.equal(readFileSync(path('Make.config'), 'utf8'), config);
    await editor.stopDebugging();
  });

  it('says so when only the handed-out process_wait is left', async () => {
    const source = readFileSync(path('userprog/process.c'), 'utf8');
    const spinning = source.replace(/(\nint process_wait\(.*\n\{)/, '$1 for (;;) continue;');
    writeFileSync(path('userprog/process.c'), spinning);
    await editor.openFile('examples/hello.c');
    await editor.press('F5');
    await editor.waitForTerminal(/process_wait[^]*F5 builds and runs again/);
  });

  it('starts afresh from there with F5, also while the console has the focus', async () => {
    await editor.setBreakpoint('examples/hello.c', 'write(');
    await editor.typeInTerminal('');
    await editor.press('F5');
    await editor.waitForStop('main');
    await editor.press('Shift+F5');
    await ended();
    await editor.typeInTerminal('');
    await editor.press('F5');
    await editor.waitForStop('main');
    await editor.stopDebugging();
  });

  it('cleans and builds with tasks', async () => {
    await editor.runCommand('Tasks: Run Task');
    await editor.pick(/^\s*pintos/);
    await editor.pick('pintos: clean');
    await editor.until(() => !existsSync(path('examples/hello')));
    assert.ok(!existsSync(path('userprog/build/kernel.o')));
    await editor.runCommand('Tasks: Run Build Task');
    await editor.pick('pintos: build');
    await editor.waitForTerminal('Built.');
    assert.ok(existsSync(path('userprog/build/kernel.o')) && existsSync(path('examples/hello')));
  });
});
