import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { changeDisk } from '../../../pintos/disk/disk-file';
import { folderWith } from '../../support/commands';
import { blankDisk } from '../../support/disks';
import { useEditor } from '../../support/editor/use-editor';

const PINTOS_ICON = '.activitybar a[aria-label^="Pintos"]';

describe('a C project that is not Pintos', () => {
  const editor = useEditor({ folder: () => folderWith({ 'main.c': 'int main(void) {}\n' }) });

  it('sees nothing of us', async () => {
    await editor.openFile('main.c');
    await editor.until(() =>
      editor.evaluate(
        (vscode) => vscode.extensions.getExtension('pintos-lab.pintos-lab')!.isActive,
      ),
    );
    await editor.press('F1');
    await editor.page.keyboard.type('Pintos: ');
    const palette = await editor.waitForText('.quick-input-list .label-name', 'Open Sample');
    assert.deepEqual(palette.match(/^Pintos:.*/gm), ['Pintos: Open Sample']);
    await editor.press('Escape');
    assert.equal(await editor.page.locator(PINTOS_ICON).count(), 0);
    assert.equal(await editor.page.locator('.activitybar a[aria-label^="Testing"]').count(), 0);
    assert.equal(await editor.page.locator('.statusbar-item[id^="pintos"]').count(), 0);
  });

  it('opens a copy of the sample on request', async () => {
    await editor.runCommand('Workspaces: Close Workspace');
    await editor.page.waitForURL(/ew=true/);
    await editor.window.host();
    await editor.runCommand('Pintos: Open Sample');
    await editor.waitForText('.tab.active', 'tour.c');
    await editor.waitForText('.statusbar-item', 'userprog');
  });

  it('has a walkthrough, which leads to the guide', async () => {
    await editor.evaluate((vscode) =>
      vscode.commands.executeCommand(
        'workbench.action.openWalkthrough',
        'pintos-lab.pintos-lab#pintos.start',
      ),
    );
    await editor.page.getByText('Check your system calls').first().click();
    await editor.page.getByText('Read the Guide').click();
    await editor.waitForText('.tab', 'system-call-lab.md');
  });
});

describe('an untrusted tree', () => {
  const editor = useEditor({
    unbuilt: true,
    async prepare(folder) {
      const disk = join(folder, 'userprog/build/filesys.dsk');
      writeFileSync(disk, blankDisk());
      const bytes = Buffer.from('Left by a friend\n');
      await changeDisk(disk, [{ kind: 'format' }, { kind: 'put', name: 'note', bytes }]);
    },
    settings: {
      'security.workspace.trust.enabled': true,
      'security.workspace.trust.startupPrompt': 'never',
    },
  });

  it('shows its disks, but is not built', async () => {
    assert.equal(await editor.evaluate((vscode) => vscode.workspace.isTrusted), false);
    await editor.page.locator(PINTOS_ICON).click();
    await editor.treeItem(/^note,/).click();
    await editor.waitForText('.view-line', 'Left by a friend');
    for (const command of ['pintos.build', 'pintos.doctor']) {
      await editor.runCommand('Notifications: Clear All Notifications');
      await editor.evaluate((vscode, id) => vscode.commands.executeCommand(id), command);
      await editor.waitForNotification('builds and runs nothing in Restricted Mode');
    }
    assert.ok(!existsSync(join(editor.folder, 'userprog/build/Makefile')));
  });
});
