import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { INSTALL_ROOT } from '../../pintos/install-root';

/**
 * Shows `body`, which must be our own fixed markup, with the script and style sheet that are
 * bundled from `NAME.webview.ts`. The page can load and run nothing else.
 */
export function loadPage(webview: vscode.Webview, name: string, body: string): void {
  const dist = vscode.Uri.file(join(INSTALL_ROOT, 'dist'));
  const nonce = randomUUID();
  const asset = (extension: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(dist, `${name}.webview.${extension}`)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  webview.html = `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" href="${asset('css')}">
</head>
<body>${body}<script nonce="${nonce}" src="${asset('js')}"></script></body>
</html>`;
}
