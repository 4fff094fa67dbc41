import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { lacks } from '../../support/commands';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';
import { NO_COMPILER } from '../../support/sample-variant';

describe('course tests in the Testing view', { skip: NO_COMPILER || lacks('perl') }, () => {
  const it = story();
  const editor = useEditor({
    prepare(folder) {
      const file = join(folder, 'tests', 'userprog', 'create-open.c');
      writeFileSync(file, readFileSync(file, 'utf8').replace(', 100)', ', 7)'));
    },
  });
  const suite = () => editor.treeItem(/Course tests: userprog/);

  it('runs them all, and shows expected against actual for the one that fails', async () => {
    await editor.waitForText('.statusbar-item', 'userprog');
    await editor.runCommand('Testing: Focus on Test Explorer View');
    await editor.contextMenu(suite(), 'Run Test');
    await editor.waitForText('.result-summary', '5/6');
    await editor.expand(/Course tests: userprog/);
    await editor.expand(/^userprog/);
    await editor.treeItem(/^create-open/).click();
    await editor.waitForText('.test-output-peek .view-line', /size: 100[^]*size: 7/);
  });

  it('debugs the failing test', async () => {
    await editor.setBreakpoint('tests/userprog/create-open.c', ', 7)');
    await editor.runCommand('Testing: Focus on Test Explorer View');
    await editor.contextMenu(editor.treeItem(/^create-open/), 'Debug Test');
    await editor.waitForStop('main');
    await editor.stopDebugging();
  });

  it("shows the kernel's coverage", async () => {
    await editor.runCommand('Testing: Focus on Test Explorer View');
    await editor.contextMenu(suite(), 'Run Test with Coverage');
    await editor.waitForText('.test-coverage-list-item', /(userprog|\.c)\s*\d+\.\d+%/);
  });
});
