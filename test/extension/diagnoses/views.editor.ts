import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { faultyKernel } from '../../pintos/diagnoses/faulty-kernel';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';
import { NO_COMPILER } from '../../support/sample-variant';

/** In pixels from the left: inside the address that follows "Call stack: ". */
const FIRST_ADDRESS_X = 135;
const MARKUP = '<img/src=x><b>bold</b>';

describe('the views of a run', { skip: NO_COMPILER }, () => {
  const it = story();
  const editor = useEditor({
    prepare: async (folder) => cpSync((await faultyKernel()).root, folder, { recursive: true }),
  });
  const configuration = (program: string, ...args: string[]) => ({
    type: 'pintos',
    request: 'launch',
    name: 'Pintos',
    build: false,
    program: join(editor.folder, 'examples', program),
    args,
  });
  const start = (program: string, ...args: string[]) =>
    editor.evaluate(
      (vscode, given) => vscode.debug.startDebugging(vscode.workspace.workspaceFolders[0], given),
      configuration(program, ...args),
    );
  const pageWith = (selector: string) =>
    editor.until(async () => {
      for (const frame of editor.page.frames()) {
        if (
          await frame
            .locator(selector)
            .count()
            .catch(() => 0)
        )
          return frame;
      }
    });

  it('list the calls of an ended run as text, and a click runs again to that call', async () => {
    await start('cat', MARKUP);
    await editor.waitForTerminal('Powering off');
    await editor.runCommand('Pintos: Show System Call Trace');
    const trace = await pageWith('#table');
    await trace.getByText('run again and stop there').waitFor();
    const row = trace.getByRole('row').filter({ hasText: 'open(' });
    assert.ok((await row.textContent()).includes(MARKUP));
    assert.equal(await trace.locator('img').count(), 0);
    await row.click();
    await editor.waitForStop('syscall_handler');
  });

  it('draw the stopped process, with guest text as text, and walk an address', async () => {
    await editor.runCommand('Pintos: Show Process Picture');
    const picture = await pageWith('#drawing');
    await picture.locator('#part-target-0', { hasText: MARKUP }).waitFor();
    assert.equal(await picture.locator('img').count(), 0);
    assert.equal(await picture.locator('.arrow').count(), 3);
    await picture.getByRole('button', { name: 'Pointers' }).click();
    await picture.locator('#part-target-0.lit').waitFor();
    await picture.getByRole('textbox').fill('f->esp');
    await picture.getByRole('textbox').press('Enter');
    await picture.getByText('The program and the kernel can both read and write it').waitFor();
    await editor.stopDebugging();
    await picture.getByText('The run has ended').waitFor();
  });

  it('keep a diagnosis in Problems, with the line that freed the block', async () => {
    await start('cat', '!use_after_free');
    await editor.waitForStop('use_after_free');
    await editor.waitForText('.exception-widget', 'has freed');
    await editor.stopDebugging();
    const related = await editor.evaluate((vscode) =>
      vscode.languages
        .getDiagnostics()
        .flatMap(([, problems]) => problems)
        .filter(({ code }) => code === 'use-after-free')
        .flatMap(({ relatedInformation }) => relatedInformation.map(({ message }) => message)),
    );
    assert.deepEqual(related, ['Freed here, by thread 3', 'Allocated here, by thread 3']);
  });

  it("lead from an address in a panic's call stack to its source", async () => {
    await start('cat', '!panic');
    await editor.waitForStop('panic');
    await editor.press('F5');
    await editor.waitForTerminal('This run had one diagnosis');
    await editor.evaluate((vscode) =>
      vscode.commands.executeCommand('workbench.action.closeAllEditors'),
    );
    const row = editor.page.locator('.xterm-rows > div', { hasText: 'Call stack:' }).last();
    await editor.until(async () => {
      const { x, y, height } = await row.boundingBox();
      await editor.page.mouse.move(x + 5, y + height / 2);
      await editor.page.mouse.move(x + FIRST_ADDRESS_X, y + height / 2, { steps: 3 });
      await editor.page.waitForTimeout(1500);
      await editor.page.keyboard.down('Control');
      await editor.page.mouse.click(x + FIRST_ADDRESS_X, y + height / 2);
      await editor.page.keyboard.up('Control');
      return /mistakes\.h|debug\.c/.test(await editor.textOf('.tabs-container .tab'));
    });
  });

  it('find a race among many seeds, and debug one with a click', async () => {
    await editor.evaluate(
      (vscode, only) =>
        vscode.workspace.getConfiguration('launch').update('configurations', [only]),
      configuration('cat', '!race'),
    );
    await editor.runCommand('Pintos: Explore Seeds for Races');
    await editor.answer('12');
    await editor.waitForNotification('of 12 runs failed');
    await editor.treeItem(/panic in race/).click();
    await editor.page
      .getByRole('treeitem')
      .filter({ hasText: /^Seed \d+/ })
      .first()
      .click();
    await editor.waitForStop('race');
  });
});
