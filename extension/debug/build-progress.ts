import * as vscode from 'vscode';

const QUIET_MS = 1500;

/** Shows a quick build in the status bar only, and a longer one where it cannot be missed. */
export function showBuildProgress(onCancel: () => void): vscode.Disposable {
  let end = (): void => {};
  const ended = new Promise<void>((resolve) => (end = resolve));
  const { Window, Notification } = vscode.ProgressLocation;
  const title = 'Building Pintos';
  void vscode.window.withProgress({ location: Window, title }, () => ended);
  const timer = setTimeout(() => {
    void vscode.window.withProgress(
      { location: Notification, title, cancellable: true },
      (_progress, token) => {
        token.onCancellationRequested(onCancel);
        return ended;
      },
    );
  }, QUIET_MS);
  return new vscode.Disposable(() => {
    clearTimeout(timer);
    end();
  });
}
