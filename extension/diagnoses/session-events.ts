import * as vscode from 'vscode';

/** Hears one of the adapter's own events, from every Pintos session. */
export function onSessionEvent<Body>(
  name: `pintos/${string}`,
  listener: (body: Body, session: vscode.DebugSession) => void,
): vscode.Disposable {
  // A tracker, unlike the editor's custom events, also gets those just before a session ends.
  return vscode.debug.registerDebugAdapterTrackerFactory('pintos', {
    createDebugAdapterTracker: (session) => ({
      onDidSendMessage({ event, body }: { event?: string; body: Body }) {
        if (event === name) listener(body, session);
      },
    }),
  });
}
