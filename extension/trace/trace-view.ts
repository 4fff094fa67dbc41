import * as vscode from 'vscode';
import type { TraceEvent } from '../../debug-adapter/trace/trace-event';
import { UserError } from '../../pintos/user-error';
import { startAgain } from '../debug/start-again';
import { showError } from '../workspace/commands';
import { loadPage } from '../webview/page';
import type { FromPage, ToPage } from './messages';
import { TraceLog } from './trace-log';

const BODY = `
<header>
  <input id="filter" type="search" placeholder="Filter, such as: open -write" aria-label="Filter the calls">
  <span id="status" role="status"></span>
</header>
<div id="table" role="grid" aria-label="System calls" tabindex="0">
  <div id="head" class="row" role="row">
    <span role="columnheader" class="time">Time</span>
    <span role="columnheader">Thread</span>
    <span role="columnheader">Call</span>
    <span role="columnheader">Result</span>
  </div>
  <div id="rows" role="rowgroup"></div>
</div>`;

/** The system calls of the newest run, also after it has ended. */
export class TraceView implements vscode.WebviewViewProvider {
  private log = new TraceLog();
  private session: vscode.DebugSession | undefined;
  private state: ToPage['session'] = 'none';
  private view: vscode.WebviewView | undefined;

  resolveWebviewView(view: vscode.WebviewView): void {
    this.view = view;
    view.onDidDispose(() => (this.view = undefined));
    view.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showError));
    loadPage(view.webview, 'trace', BODY);
  }

  start(session: vscode.DebugSession): void {
    this.session = session;
    this.state = 'live';
    this.log = new TraceLog();
    this.send(this.log.summary());
  }

  update(change: TraceEvent, session: vscode.DebugSession): void {
    if (session.id !== this.session?.id) return;
    this.log.apply(change);
    this.send(change);
  }

  end(session: vscode.DebugSession): void {
    if (session.id !== this.session?.id) return;
    this.state = 'ended';
    this.update({ rows: [], position: this.log.position, stopped: false }, session);
  }

  private send(change: TraceEvent): void {
    const message: ToPage = { change, session: this.state };
    // A hidden page is made afresh when it is shown, and then asks for everything.
    if (this.view?.visible) void this.view.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === 'ready') return this.send(this.log.summary());
    const { session } = this;
    const row = this.log.at(message.index);
    if (!session || !row) return;
    if (this.state === 'ended') {
      // Runs are repeatable, so the same launch leads to the same call.
      return startAgain(session, { stopAtSyscall: row.index + 1, noDebug: false });
    }
    if (session.configuration.noDebug) {
      throw new UserError('This run has no debugger. Stop it, and then click the call again.');
    }
    const position = (message.to === 'return' ? row.endPosition : undefined) ?? row.position;
    await session.customRequest('pintos/travel', { position });
  }
}
