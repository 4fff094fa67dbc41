import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';

const VARIABLES = '.debug-variables .monaco-list-row';
const CALL_STACK = '.debug-call-stack .monaco-list-row';
const CONSOLE = '.repl .monaco-list-row';

describe('a student who debugs the kernel in depth', () => {
  const editor = useEditor();
  const then = story();
  const row = (selector: string, text: string | RegExp) =>
    editor.page.locator(selector).filter({ hasText: text }).first();

  const position = () =>
    editor.evaluate(async (vscode) => {
      if (!(vscode.debug.activeStackItem instanceof vscode.DebugStackFrame)) return undefined;
      return (await vscode.debug.activeDebugSession!.customRequest('pintos/position')).position;
    });

  /** Does something that moves the machine, and gives the distance. */
  async function move(act: () => Promise<unknown>) {
    const before = await editor.until(position);
    await act();
    await editor.until(async () => ![undefined, before].includes(await position()));
    return (await editor.until(position)) - before;
  }

  const debug = (attributes: object) =>
    editor.evaluate(
      (vscode, attributes) => {
        const configuration = { type: 'pintos', request: 'launch', name: 'Pintos', ...attributes };
        return vscode.debug.startDebugging(vscode.workspace.workspaceFolders![0], configuration);
      },
      { build: false, ...attributes },
    );

  then('sees each thread, with what it waits for', async () => {
    await editor.setBreakpoint('examples/child.c', 'printf(');
    await debug({ program: 'examples/parent', put: ['examples/child'] });
    await editor.waitForStop('main');
    await editor.runCommand('Run and Debug: Focus on Call Stack View');
    await editor.press('Home');
    await editor.waitForText(CALL_STACK, /1 main \(blocked on a semaphore .* in process_wait\)/);
    await editor.stopDebugging();
  });

  then('sees the open files, and steps back', async () => {
    await editor.setBreakpoint('examples/tour.c', 'seek(reader');
    await debug({ program: 'examples/tour' });
    await editor.waitForStop('main');
    await row(VARIABLES, 'Locals').click();
    await editor.expand('Process');
    await editor.expand('Descriptors');
    await editor.waitForText(VARIABLES, /3 =\s*"motto", position 31, size 31/);
    assert.ok((await move(() => editor.click('Step Back'))) < 0);
  });

  then('breaks on a change of value, and continues in reverse to it', async () => {
    await editor.runCommand('Run and Debug: Focus on Variables View');
    // The view follows a step late, and then opens Locals.
    await editor.waitForText(VARIABLES, /reader =\s*3/);
    await editor.retry(async (briefly) => {
      await editor.click('Collapse All');
      await editor.treeItem('Globals').click(briefly);
      await row(VARIABLES, 'steps_passed').waitFor(briefly);
    });
    await editor.contextMenu(row(VARIABLES, 'steps_passed'), 'Break on Value Change');
    await editor.waitForText('.debug-breakpoints .monaco-list-row', 'steps_passed (4 bytes)');
    assert.ok((await move(() => editor.click('Reverse'))) < 0);
    await editor.waitForStop('finish');
    await editor.waitForText('.debug-view-content, .pane-header', /about to change from 2 to 3/i);
  });

  then('changes a value in the past from the Debug Console, with completions', async () => {
    await editor.runCommand('Debug Console: Focus on Debug Console View');
    await editor.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
    await editor.page.keyboard.type('s');
    await editor.press('Control+Space');
    await editor.page.locator('.suggest-widget .monaco-list-row').first().waitFor();
    await editor.page.keyboard.type('teps_pa');
    await editor.waitForText('.suggest-widget .monaco-list-row', 'steps_passed');
    await editor.page.keyboard.type('ssed = 40\n');
    await editor.waitForText(CONSOLE, /^40$/m);
    await editor.waitForText(VARIABLES, /steps_passed =\s*40/);
  });

  then('opens the disassembly, and steps one instruction', async () => {
    await editor.openFile('examples/tour.c', '++steps_passed');
    await editor.runCommand('Open Disassembly View');
    await editor.waitForText('.disassembly-view .monaco-list-row', /call +0x\w+ <printf>/);
    await editor.waitForText('.disassembly-view .monaco-list-row', '++steps_passed');
    await row('.disassembly-view .monaco-list-row', '<printf>').click();
    assert.equal(await move(() => editor.press('F11')), 1);
  });

  then('stops on the line that faults', async () => {
    await editor.stopDebugging();
    await editor.runCommand('View: Close All Editors');
    await row('.debug-breakpoints .monaco-list-row', 'User program faults')
      .locator('.monaco-checkbox')
      .click();
    await debug({ program: 'examples/fault' });
    await editor.waitForStop('store');
    await editor.waitForText('.exception-widget', /store/);
    await editor.stopDebugging();
  });
});
