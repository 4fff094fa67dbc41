import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';

const VARIABLES = '.debug-variables .monaco-list-row';

describe('a student who presses F5 in the sample', () => {
  const editor = useEditor({ unbuilt: true });
  const then = story();

  async function stepUntil(key: string, name: string) {
    for (let steps = 1; (await editor.step(key)) !== name; steps++) assert.ok(steps < 4);
  }

  then('stops on the first write, with no launch.json and no question', async () => {
    await editor.setBreakpoint('examples/tour.c', 'write(STDOUT_FILENO');
    await editor.press('F5');
    await editor.waitForStop('main');
    await editor.makeRoomInDebugView();
    await editor.waitForTerminal('Boot complete');
    assert.ok(!existsSync(join(editor.folder, '.vscode')));
  });

  then('steps into the kernel, and sees the call and main in one stack', async () => {
    await stepUntil('F11', 'syscall_handler');
    await editor.waitForText(
      '.debug-call-stack .label',
      /^syscall_handler$[^]*0x30.*\nwrite\nmain/m,
    );
    await editor.expand('Interrupt frame');
    await editor.waitForText(VARIABLES, /write\(fd=1, buffer=0x\w+ "Hello, world!\\n", size=14\)/);
  });

  it('hovers over a member, and gets the whole expression', async () => {
    await editor.openFile('userprog/syscall.c', '->esp');
    await editor.evaluate((vscode) =>
      vscode.commands.executeCommand('cursorMove', { to: 'right', value: 3 }),
    );
    await editor.press('ControlOrMeta+k');
    await editor.press('ControlOrMeta+i');
    await editor.waitForText('.debug-hover-widget', /0xbfff/);
    await editor.press('Escape');
  });

  then('steps out to the program, and sees the result beside its line', async () => {
    await stepUntil('Shift+F11', 'main');
    await editor.waitForTerminal('Hello, world!');
    await editor.step('F10');
    await editor.waitForText('.view-line', 'written = 14');
  });

  it('switches to hexadecimal and back', async () => {
    await editor.runCommand('Pintos: Toggle Hexadecimal');
    await editor.expand('Locals');
    await editor.waitForText(VARIABLES, /written.*0x0*e$/m);
    await editor.runCommand('Pintos: Toggle Hexadecimal');
    await editor.waitForText(VARIABLES, /written.*14$/m);
  });

  then('asks who last wrote a variable, and is taken there', async () => {
    await editor.setBreakpoint('examples/tour.c', 'seek(reader');
    await editor.step('F5');
    await editor.openFile('examples/tour.c', 'steps_passed;');
    await editor.runCommand('Pintos: Who Last Wrote This?');
    await editor.waitForStop('finish');
    await editor.runCommand('Remove All Breakpoints');
  });

  then('continues, types ten characters, and sees every step pass in green', async () => {
    await editor.press('F5');
    await editor.waitForTerminal('Type 10 characters');
    await editor.typeInTerminal('abcdefghij');
    await editor.until(() => editor.evaluate((vscode) => !vscode.debug.activeDebugSession));
    await editor.runCommand('View: Toggle Maximized Panel');
    await editor.waitForTerminal('You typed "abcdefghij"');
    await editor.waitForText('.xterm-rows .xterm-fg-2', 'All 6 steps passed.');
    await editor.runCommand('View: Toggle Maximized Panel');
  });
});
