// Until `process_wait` is written every run ends idle, and the student's next key is F5.
import * as vscode from 'vscode';

let idle: vscode.DebugSession | undefined;

export function markIdle(session: vscode.DebugSession, isIdle: boolean): void {
  if (isIdle) idle = session;
  else if (idle?.id === session.id) idle = undefined;
  else return;
  void vscode.commands.executeCommand('setContext', 'pintos.idle', isIdle);
}

/** Ends the idle session, and does what F5 does when nothing runs. */
export async function runAgain(): Promise<void> {
  const session = idle;
  if (!session) return;
  markIdle(session, false);
  const ended = new Promise<void>((resolve) => {
    const listener = vscode.debug.onDidTerminateDebugSession(({ id }) => {
      if (id !== session.id) return;
      listener.dispose();
      resolve();
    });
  });
  await vscode.debug.stopDebugging(session);
  await ended;
  const launch = vscode.workspace.getConfiguration('launch', session.workspaceFolder);
  const isConfigured = launch.get<unknown[]>('configurations', []).length > 0;
  await vscode.commands.executeCommand(
    isConfigured ? 'workbench.action.debug.start' : 'pintos.debug',
  );
}
