import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { RULES } from '../../../pintos/lab-check/rules/all-rules';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';
import { NO_COMPILER } from '../../support/sample-variant';

describe('the lab check in the Testing view', { skip: NO_COMPILER }, () => {
  const it = story();
  const editor = useEditor({
    prepare(folder) {
      const file = join(folder, 'userprog', 'syscall.c');
      const source = readFileSync(file, 'utf8');
      writeFileSync(file, source.replace('file_move_to(file, position);', 'file->pos = position;'));
    },
  });

  it('builds the kernel, and shows a broken rule with the call and what came back', async () => {
    await editor.waitForText('.statusbar-item', 'userprog');
    await editor.runCommand('Pintos: Check System Calls');
    await editor.waitForText('.result-summary', `${RULES.length - 2}/${RULES.length}`);
    await editor.treeItem(/A position past the end/).click();
    await editor.waitForText('.test-output-peek', /tell\(fd=2\)\s*returned\s*500/);
    const line = await editor.evaluate((vscode) => {
      const { document, selection } = vscode.window.visibleTextEditors.find(({ document }) =>
        document.fileName.endsWith('syscall.c'),
      )!;
      return document.lineAt(selection.start.line).text;
    });
    assert.match(line, /case SYS_SEEK:/);
  });

  it('stops in the handler at that call with one click', async () => {
    await editor.page.locator('.test-output-peek a', { hasText: 'Debug This Call' }).click();
    await editor.waitForStop('syscall_handler');
    const words = await editor.evaluate(async (vscode) => {
      const { session, frameId } = vscode.debug.activeStackItem as import('vscode').DebugStackFrame;
      const word = async (index: number) =>
        (
          await session.customRequest('evaluate', {
            frameId,
            expression: `((int *) f->esp)[${index}]`,
          })
        ).result;
      return [await word(1), await word(2)];
    });
    assert.deepEqual(words, ['2', '500']);
    await editor.stopDebugging();
  });
});
