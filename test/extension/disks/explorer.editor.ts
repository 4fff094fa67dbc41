import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { changeDisk } from '../../../pintos/disk/disk-file';
import { blankDisk, filesOn, noise } from '../../support/disks';
import { story } from '../../support/editor/story';
import { useEditor } from '../../support/editor/use-editor';

describe('the Pintos Disk view', () => {
  const editor = useEditor({
    prepare(folder) {
      writeFileSync(join(folder, 'userprog/build/filesys.dsk'), blankDisk());
      writeFileSync(join(folder, 'story.txt'), 'Once upon a time\n');
      writeFileSync(join(folder, 'a-very-long-name.txt'), 'long\n');
      writeFileSync(join(folder, 'dragged.txt'), 'dragged\n');
    },
  });
  const host = (path: string) => join(editor.folder, path);
  const disk = () => host('userprog/build/filesys.dsk');
  const textOnDisk = (name: string) => filesOn(disk())[name]?.toString();
  const view = () => editor.page.locator('.sidebar .customview-tree');
  const row = (name: RegExp) => view().getByRole('treeitem', { name }).first();
  const inDialog = (name: string) =>
    editor.page.locator('.monaco-dialog-box').getByRole('button', { name, exact: true }).click();
  const run = (command: string) =>
    editor.evaluate((vscode, id) => void vscode.commands.executeCommand(id), command);
  const showView = () => run('pintos.disk.focus');
  const putFromOutside = (name: string, bytes: Uint8Array) =>
    changeDisk(disk(), [{ kind: 'put', name, bytes, replace: true }]);

  const step = story();

  step('offers to format an unformatted disk, asks first, and then puts the file', async () => {
    await showView();
    await row(/Unformatted/).waitFor();
    await editor.runCommand('Pintos: Put Files on Disk');
    await editor.answer(host('story.txt'));
    await editor.waitForNotification('filesys.dsk is unformatted');
    await editor.click(/^Format…$/);
    await inDialog('Format');
    await row(/story.txt, 17 bytes/).waitFor();
    assert.equal(textOnDisk('story.txt'), 'Once upon a time\n');
  });

  step('gets the file back', async () => {
    await editor.contextMenu(row(/story.txt/), 'Get');
    await editor.answer(host('back.txt'));
    await editor.until(() => existsSync(host('back.txt')));
    assert.equal(readFileSync(host('back.txt'), 'utf8'), 'Once upon a time\n');
  });

  step(
    'edits and saves a file in an ordinary editor, and follows a change from outside',
    async () => {
      await row(/story.txt/).dblclick();
      await editor.waitForText('.view-line', 'Once upon a time');
      await editor.page.locator('.editor-instance .monaco-editor.focused').waitFor();
      await editor.page.keyboard.type('Yes. ');
      await editor.press('ControlOrMeta+s');
      await row(/story.txt, 22 bytes/).waitFor();
      assert.equal(textOnDisk('story.txt'), 'Yes. Once upon a time\n');
      await putFromOutside('story.txt', Buffer.from('The end\n'));
      await editor.waitForText('.view-line', 'The end');
    },
  );

  step("puts from the Explorer's menu and suggests a name that fits", async () => {
    await editor.openView('Explorer');
    await editor.treeItem(/back.txt/).waitFor();
    await editor.contextMenu(editor.treeItem(/a-very-long-name/), 'Put on Pintos Disk');
    await editor.waitForText('.quick-input-message', '20 bytes long');
    await editor.press('Enter');
    await row(/a-very-lon.txt/).waitFor();
  });

  step('renames with F2, and asks before it deletes', async () => {
    await row(/a-very-lon.txt/).click();
    await editor.press('F2');
    await editor.answer('short');
    await editor.contextMenu(row(/short/), 'Delete');
    await editor.waitForText('.monaco-dialog-box', 'Delete "short" from filesys.dsk?');
    assert.equal(textOnDisk('short'), 'long\n');
    await inDialog('Delete');
    await row(/short/).waitFor({ state: 'detached' });
    assert.equal(textOnDisk('short'), undefined);
  });

  step('takes a file that is dropped on it', async () => {
    await editor.openFile('dragged.txt');
    await editor.page.getByRole('tab', { name: /dragged.txt/ }).dragTo(row(/File system/));
    await row(/dragged.txt, 8 bytes/).waitFor();
  });

  step('marks a program stale when it is rebuilt, and updates it with one click', async () => {
    await putFromOutside('greet', readFileSync(host('examples/hello')));
    await row(/greet/).waitFor();
    appendFileSync(host('examples/hello'), 'rebuilt');
    await row(/greet.*stale/).hover();
    await editor.screenshot('a stale program');
    await row(/greet/)
      .getByRole('button', { name: /Update/ })
      .click();
    await row(/greet.*stale/).waitFor({ state: 'detached' });
    assert.ok(filesOn(disk()).greet.equals(readFileSync(host('examples/hello'))));
  });

  step('maps the sectors, decodes an inode and opens its file by keyboard', async () => {
    await putFromOutside('<b>x</b>', noise(40_000));
    await row(/<b>x/).waitFor();
    await editor.contextMenu(row(/story.txt/), 'Show Sector Map');
    const map = editor.webview();
    await map.getByRole('heading', { name: /Sector 4 · story.txt: inode/ }).waitFor();
    await map.getByText('0x494e4f44 (correct)').waitFor();
    await map.getByRole('button', { name: '<b>x</b>' }).waitFor();
    await map.locator('#grid').press('ArrowRight');
    await map.locator('#bytes', { hasText: 'The end' }).waitFor();
    await editor.screenshot('the sector map');
    await map.locator('#grid').press('Enter');
    await editor.waitForText('.view-line', 'The end');
  });

  step('shows a temporary disk as of the current point of history', async () => {
    await editor.setBreakpoint('examples/files.c', 'create(');
    await editor.press('F5');
    await editor.waitForStop('main');
    await showView();
    await row(/Temporary disk/).waitFor();
    await row(/^files,/).waitFor();
    assert.equal(await row(/notes.txt/).count(), 0);
    await editor.press('F10');
    await row(/notes.txt/).waitFor();
    await editor.screenshot('the live view');
    await run('workbench.action.debug.stepBack');
    await row(/notes.txt/).waitFor({ state: 'detached' });
    await editor.stopDebugging();
    await row(/Temporary disk/).waitFor({ state: 'detached' });
  });

  step('debugs a program on the disk, and holds a change until the run ends', async () => {
    await putFromOutside('files', readFileSync(host('examples/files')));
    await editor.setBreakpoint('examples/files.c', 'create(');
    await showView();
    await editor.contextMenu(row(/^files,/), /^Debug Program on Disk$/);
    await editor.waitForStop('main');
    await showView();
    await editor.contextMenu(row(/dragged.txt/), 'Delete');
    await inDialog('Delete');
    await row(/Delete dragged.txt, waits for the end of the run/).waitFor();
    assert.equal(textOnDisk('dragged.txt'), 'dragged\n');
    await editor.screenshot('a waiting change');
    await editor.evaluate((vscode) => vscode.debug.removeBreakpoints(vscode.debug.breakpoints));
    await run('workbench.action.debug.continue');
    await editor.until(() => textOnDisk('dragged.txt') === undefined);
    assert.equal(textOnDisk('notes.txt'), 'Hello, disk!\n');
  });
});
