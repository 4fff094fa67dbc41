import * as vscode from 'vscode';
import type { TraceEvent } from '../../debug-adapter/trace/trace-event';
import { onSessionEvent } from '../diagnoses/session-events';
import { registerCommand } from '../workspace/commands';
import { TraceView } from './trace-view';

const VIEW = 'pintos.trace';

export function activateTrace(context: vscode.ExtensionContext): void {
  const view = new TraceView();
  context.subscriptions.push(
    vscode.window.registerWebviewViewProvider(VIEW, view),
    onSessionEvent('pintos/booted', (_body, session) => view.start(session)),
    onSessionEvent('pintos/trace', (change: TraceEvent, session) => view.update(change, session)),
    vscode.debug.onDidTerminateDebugSession((session) => view.end(session)),
  );
  registerCommand(context, 'pintos.showTrace', () =>
    vscode.commands.executeCommand(`${VIEW}.focus`),
  );
}
