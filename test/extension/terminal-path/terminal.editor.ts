import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { useEditor } from '../../support/editor/use-editor';

describe('the integrated terminal', { skip: process.platform === 'win32' }, () => {
  const editor = useEditor({
    prepare(folder) {
      mkdirSync(join(folder, 'utils'));
      writeFileSync(join(folder, 'utils', 'pintos'), '#!/bin/sh\necho "run by the course"\n');
      chmodSync(join(folder, 'utils', 'pintos'), 0o755);
    },
  });
  const withCourseScripts = 'PATH=$PATH:$PWD/utils';
  const hello =
    'cd userprog; pintos --filesys-size=2 -p ../examples/hello -a hello -- -f run hello';
  const inNewTerminal = (line: string) =>
    editor.evaluate((vscode, text) => {
      const terminal = vscode.window.createTerminal();
      terminal.show();
      terminal.sendText(text);
    }, line);

  it('runs pintos with nothing installed', async () => {
    await editor.until(() =>
      editor.evaluate((vscode) => vscode.extensions.getExtension('pintos-lab.pintos-lab').isActive),
    );
    await inNewTerminal(hello);
    await editor.waitForTerminal('Hello, world!');
  });

  it('leaves the course’s own script in charge', async () => {
    await inNewTerminal(`${withCourseScripts}; ${hello}`);
    await editor.waitForTerminal('run by the course');
  });

  it('puts ours first when the setting asks for it', async () => {
    await editor.evaluate((vscode) =>
      vscode.workspace.getConfiguration().update('pintos.terminal.commands', 'override'),
    );
    await inNewTerminal(`${withCourseScripts}; ${hello}`);
    await editor.waitForTerminal('Hello, world!');
  });
});
