import * as vscode from 'vscode';
import { compileCommands } from '../../pintos/language/compile-commands';
import { projectFor } from '../../pintos/tree/tree';
import { messageOf } from '../../pintos/user-error';
import { buildReporter } from '../build/build-reporter';
import { onMakefileChange } from '../workspace/on-makefile-change';
import { chosenProject } from '../workspace/project';
import { workspaceTrees } from '../workspace/trees';
import { whileTreesExist } from '../workspace/while-trees-exist';
import type { CServer, TreeFlags } from './c-server';
import { installedServer } from './other-extensions';

export function activateLanguage(context: vscode.ExtensionContext): void {
  whileTreesExist(context, () => {
    let server: CServer | undefined;
    let latest = Promise.resolve();
    const stop = (): void => {
      server?.dispose();
      server = undefined;
    };
    const configure = async (): Promise<void> => {
      const enabled = vscode.workspace.getConfiguration('pintos').get('language.enabled', true);
      // Reading a Makefile runs it.
      if (!enabled || !vscode.workspace.isTrusted) return stop();
      const flags = await readFlags();
      if (flags.size === 0) return;
      server ??=
        installedServer(context.extension.id) ??
        new (await import('./own-clangd')).OwnClangd(context);
      await server.configure(flags);
    };
    const refresh = (): void => void (latest = latest.then(configure).catch(note));
    refresh();
    return [
      onMakefileChange(refresh, '**/*.{c,h}'),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration('pintos.language')) refresh();
      }),
      { dispose: stop },
    ];
  });
}

async function readFlags(): Promise<TreeFlags> {
  const flags: TreeFlags = new Map();
  for (const root of workspaceTrees()) {
    try {
      const { buildFolder } = chosenProject(root) ?? projectFor(root);
      flags.set(root, await compileCommands(root, buildFolder));
    } catch (error) {
      note(error);
    }
  }
  return flags;
}

/** Nobody asked for this, and a Makefile is often broken while it is edited, so no pop-up. */
function note(error: unknown): void {
  buildReporter.output.appendLine(`C language features: ${messageOf(error)}`);
}
