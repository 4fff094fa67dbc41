import * as vscode from 'vscode';
import { projectsOf } from '../../pintos/tree/tree';
import { registerCommand, showError } from '../workspace/commands';
import { onDidChangeProject } from '../workspace/project';
import { showInStatusBar } from '../workspace/status-item';
import { currentTree, treeOfFile } from '../workspace/trees';
import { configurationProvider, DEFAULT_CONFIGURATION } from './configuration';
import { hoverProvider } from './hover';
import { runAgain } from './idle-session';
import { inlineValuesProvider } from './inline-values';
import { goToLastWrite } from './last-write';
import { SessionView } from './session-view';
import { askForTarget, evidentTarget, lastTarget, nameOf } from './target';

const HEXADECIMAL = 'pintos.debug.hexadecimal';

export function activateDebug(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider('pintos', configurationProvider),
    vscode.debug.registerDebugAdapterDescriptorFactory('pintos', {
      // On the editor's own Node, for the user may have none.
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(
          process.execPath,
          [context.asAbsolutePath('dist/pintos-debug-adapter.cjs')],
          { env: { ELECTRON_RUN_AS_NODE: '1' } },
        ),
    }),
    vscode.debug.registerDebugAdapterTrackerFactory('pintos', {
      createDebugAdapterTracker: (session) => new SessionView(session),
    }),
  );
  registerCommand(context, 'pintos.debug', (file?: unknown) => start(file, false));
  registerCommand(context, 'pintos.run', (file?: unknown) => start(file, true));
  registerCommand(context, 'pintos.runAgain', runAgain);
  registerCommand(context, 'pintos.selectProgram', async () => {
    const root = await currentTree();
    if (root) await askForTarget(root);
  });
  registerCommand(context, 'pintos.whoLastWrote', goToLastWrite);
  registerCommand(context, 'pintos.toggleHexadecimal', toggleHexadecimal);
  showInStatusBar(context, {
    name: 'Pintos: what F5 runs',
    command: 'pintos.selectProgram',
    priority: 20,
    text: (root) => {
      const target = projectsOf(root).length > 0 ? evidentTarget(root) : undefined;
      return target && `$(debug-alt) ${nameOf(target)}`;
    },
    changes: [lastTarget.onDidChange, onDidChangeProject],
  });
  serveSessions(context);
}

/** `file` is the program or test to run; without it, the open one or the last one runs. */
async function start(file: unknown, noDebug: boolean): Promise<void> {
  const path = file instanceof vscode.Uri ? file.fsPath : undefined;
  const root = (path && treeOfFile(path)) ?? (await currentTree());
  if (!root) return;
  const target = evidentTarget(root, path) ?? (await askForTarget(root));
  if (!target) return;
  lastTarget.set(root, target);
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(root));
  const name = `Pintos: ${nameOf(target)}`;
  const configuration = { ...DEFAULT_CONFIGURATION, name, cwd: root, ...target };
  await vscode.debug.startDebugging(folder, configuration, { noDebug });
}

async function toggleHexadecimal(): Promise<void> {
  const settings = vscode.workspace.getConfiguration();
  const inWorkspace = settings.inspect(HEXADECIMAL)?.workspaceValue !== undefined;
  await settings.update(HEXADECIMAL, !settings.get(HEXADECIMAL), !inWorkspace);
}

/** The providers would change hovers under other C debuggers, so they last as long as our sessions. */
function serveSessions(context: vscode.ExtensionContext): void {
  const sessions = new Set<vscode.DebugSession>();
  let providers: vscode.Disposable | undefined;
  context.subscriptions.push(
    vscode.debug.onDidStartDebugSession((session) => {
      if (session.type !== 'pintos') return;
      sessions.add(session);
      providers ??= vscode.Disposable.from(
        vscode.languages.registerEvaluatableExpressionProvider(['c', 'cpp'], hoverProvider),
        vscode.languages.registerInlineValuesProvider(['c', 'cpp'], inlineValuesProvider),
      );
    }),
    vscode.debug.onDidTerminateDebugSession((session) => {
      if (!sessions.delete(session) || sessions.size > 0) return;
      providers?.dispose();
      providers = undefined;
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (!change.affectsConfiguration(HEXADECIMAL)) return;
      const hex = vscode.workspace.getConfiguration().get(HEXADECIMAL);
      for (const session of sessions) {
        session.customRequest('pintos/setFormat', { hex }).then(undefined, showError);
      }
    }),
  );
}
