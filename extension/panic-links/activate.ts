import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { CustomEvents } from '../../debug-adapter/custom-protocol';
import type { DebugInfo } from '../../debug-info/debug-info';
import { findConsoleLinks, mayHaveLinks } from '../../pintos/diagnoses/console-links';
import { loadDebugInfo } from '../../pintos/kernel/load-debug-info';
import { SourcePaths } from '../../pintos/kernel/source-paths';
import { buildFolderAt } from '../../pintos/tree/kernel-build';
import { onSessionEvent } from '../diagnoses/session-events';
import { showError } from '../workspace/commands';
import { currentBuildFolder } from '../workspace/project';
import { evidentTree } from '../workspace/trees';

type Booted = CustomEvents['pintos/booted'];

interface SourceLink extends vscode.TerminalLink {
  path: string;
  line: number;
}

/** Makes links of the addresses in a panic's call stack, in our console and in any other terminal. */
export function activatePanicLinks(context: vscode.ExtensionContext): void {
  let booted: Booted | undefined;
  const modules = { kernel: new ModuleCache(), program: new ModuleCache() };

  const linksIn = ({ line, terminal }: vscode.TerminalLinkContext): SourceLink[] => {
    const run = 'pty' in terminal.creationOptions && booted ? booted : runInShell(terminal);
    const kernel = run && modules.kernel.load(join(run.kernel, 'kernel.o'));
    if (!kernel) return [];
    const program = run.program === undefined ? undefined : modules.program.load(run.program);
    const paths = new SourcePaths([run.kernel, run.tree ?? join(run.kernel, '..', '..')]);
    return findConsoleLinks(line, kernel, program).flatMap((link) => {
      const path = paths.toLocal(link.file);
      if (!path) return [];
      const place = `${basename(path)}:${link.line}`;
      return [{ ...link, path, tooltip: link.function ? `${link.function} at ${place}` : place }];
    });
  };
  const provider: vscode.TerminalLinkProvider<SourceLink> = {
    provideTerminalLinks(where) {
      try {
        return mayHaveLinks(where.line) ? linksIn(where) : [];
      } catch {
        // A build that is missing or half written has no links, and a hover is no time to say so.
        return [];
      }
    },
    handleTerminalLink({ path, line }) {
      const selection = new vscode.Range(line - 1, 0, line - 1, 0);
      vscode.window
        .showTextDocument(vscode.Uri.file(path), { selection })
        .then(undefined, showError);
    },
  };
  context.subscriptions.push(
    onSessionEvent('pintos/booted', (body: Booted) => (booted = body)),
    vscode.window.registerTerminalLinkProvider(provider),
  );
}

/** The build in the shell's own folder, else the project in the status bar. */
function runInShell(terminal: vscode.Terminal): Booted | undefined {
  const cwd = terminal.shellIntegration?.cwd?.fsPath;
  const near = cwd && buildFolderAt(cwd);
  if (near && statSync(join(near, 'kernel.o'), { throwIfNoEntry: false })) return { kernel: near };
  const tree = evidentTree();
  return tree === undefined ? undefined : { kernel: currentBuildFolder(tree), tree };
}

/** One file's symbols, until it is rebuilt or another is asked for. */
class ModuleCache {
  private kept: { version: string; info: DebugInfo } | undefined;

  load(path: string): DebugInfo | undefined {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status) return undefined;
    const version = `${path} ${status.mtimeMs}`;
    if (this.kept?.version !== version) this.kept = { version, info: loadDebugInfo(path) };
    return this.kept.info;
  }
}
