import assert from 'node:assert/strict';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, it } from 'node:test';
import { lacks } from '../../support/commands';
import { useEditor } from '../../support/editor/use-editor';

describe('the editor understands a Pintos tree', () => {
  const editor = useEditor({
    settings: { 'pintos.language.enabled': true },
    prepare: (folder) =>
      appendFileSync(join(folder, 'userprog', 'Make.vars'), 'CPPFLAGS += -DUSERPROG\n'),
  });
  const withClangd = { skip: lacks('clangd') || lacks('make') };

  /** The files that a provider names for the text at the cursor. */
  async function placesOf(provider: string) {
    const paths = await editor.evaluate(async (vscode, command) => {
      const { document, selection } = vscode.window.activeTextEditor!;
      const places = await vscode.commands.executeCommand<import('vscode').Location[]>(
        command,
        document.uri,
        selection.active,
      );
      return places.map((place) => place.uri.fsPath);
    }, `vscode.execute${provider}Provider`);
    return paths.map((path) => relative(editor.folder, path));
  }

  it('leads from a program to the syscall.h of the user library', withClangd, async () => {
    await editor.openFile('examples/hello.c', 'syscall.h');
    await editor.until(async () => (await placesOf('Definition')).length > 0);
    assert.deepEqual(await placesOf('Definition'), ['lib/user/syscall.h']);
  });

  it(
    'reports a real mistake in code under #ifdef USERPROG, and nothing else',
    withClangd,
    async (test) => {
      test.after(() => rmSync(join(editor.folder, 'userprog', 'draft.c')));
      const text =
        '#include "threads/thread.h"\n#ifdef USERPROG\nint x = oops;\n#endif\n' +
        'int f(int n) { switch (n) { case 1: int twice = 2 * n; return twice; } return 0; }\n';
      writeFileSync(join(editor.folder, 'userprog', 'draft.c'), text);
      await editor.openFile('userprog/draft.c');
      const errors = () =>
        editor.evaluate((vscode) =>
          vscode.languages
            .getDiagnostics()
            .flatMap(([, found]) =>
              found.filter((each) => each.severity === 0).map((each) => each.message),
            ),
        );
      await editor.until(async () => /^[^,]*'oops'[^,]*$/.test((await errors()).join()));
      assert.equal((await errors()).length, 1);
    },
  );

  it('leads from write to its wrapper, and on to the kernel', async () => {
    await editor.openFile('examples/hello.c', 'write(');
    assert.deepEqual(await placesOf('Definition'), ['lib/user/syscall.c']);
    assert.deepEqual(await placesOf('Implementation'), ['userprog/syscall.c']);
    await editor.runCommand('Show or Focus Hover');
    await editor.waitForText('.monaco-hover', /System call 9 in this tree \(SYS_WRITE\)\. \w+/);
    await editor.page.locator('.monaco-hover a', { hasText: 'handler' }).click();
    await editor.waitForText('.editor-instance .view-line', 'case SYS_WRITE');
  });

  it('runs a program from the lens over its main', async () => {
    await editor.openFile('examples/hello.c');
    await editor.page.locator('.codelens-decoration a', { hasText: 'Run on Pintos' }).click();
    await editor.waitForTerminal('Hello, world!');
  });

  it('knows the kinds of file in a tree, and claims none outside it', async () => {
    const languageOf = async (file: string) => {
      await editor.openFile(file);
      return () => editor.evaluate((vscode) => vscode.window.activeTextEditor!.document.languageId);
    };
    writeFileSync(join(editor.folder, 'userprog', 'build', 'a.output'), 'PASS\n');
    for (const [file, expected] of Object.entries({
      'tests/userprog/args.ck': 'perl',
      'Make.config': 'makefile',
      'lib/user/user.lds': 'pintos-linker-script',
      'userprog/build/a.output': 'pintos-output',
      'threads/switch.S': 'pintos-asm',
    })) {
      const language = await languageOf(file);
      await editor.until(
        async () => (await language()) === expected,
        () => `${file} as ${expected}`,
      );
    }
    writeFileSync(join(editor.folder, '..', 'outside.S'), 'nop\n');
    assert.equal(await (await languageOf('../outside.S'))(), 'plaintext');
  });
});
