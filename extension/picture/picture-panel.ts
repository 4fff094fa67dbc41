import * as vscode from 'vscode';
import type { AddressWalk, Picture } from '../../pintos/picture/picture';
import { messageOf, UserError } from '../../pintos/user-error';
import { loadPage } from '../webview/page';
import type { FromPage, ToPage } from './messages';

const NOT_STOPPED =
  'Stop a Pintos run, at a breakpoint in syscall_handler for instance, to see its process here.';

const BODY = `
<header>
  <select id="threads" aria-label="Thread" hidden></select>
  <span id="summary"></span>
</header>
<p id="stale" role="status"></p>
<main id="main" hidden>
  <section id="questions">
    <div id="topics" role="group" aria-label="The lab's questions"></div>
    <div id="answer" aria-live="polite"></div>
  </section>
  <div id="drawing">
    <section><h2>Kernel memory</h2><div id="kernel"></div></section>
    <section><h2>The process's address space</h2><div id="user"></div></section>
    <svg id="arrows" aria-hidden="true"></svg>
  </div>
  <section id="walker">
    <h2>Page-table walk</h2>
    <form id="walk-form">
      <input id="address" aria-label="Address or C expression" spellcheck="false"
        placeholder="0x8048000 or f-&gt;esp, or click an address above">
      <button>Walk</button>
    </form>
    <div id="walk" aria-live="polite"></div>
  </section>
</main>`;

/** Shows the thread that is selected in the Call Stack, afresh at each stop. */
export class PicturePanel {
  private threadId: number | undefined;
  /** Counts requests, so that a slow answer never replaces a newer one. */
  private generation = 0;
  private disposed = false;

  constructor(
    readonly panel: vscode.WebviewPanel,
    /** The session, while it is stopped. */
    private readonly stoppedSession: () => vscode.DebugSession | undefined,
  ) {
    panel.onDidDispose(() => (this.disposed = true));
    panel.webview.onDidReceiveMessage((message: FromPage) => void this.receive(message));
    loadPage(panel.webview, 'picture', BODY);
  }

  async show(threadId: number | undefined): Promise<void> {
    this.threadId = threadId;
    const generation = ++this.generation;
    const session = this.stoppedSession();
    if (!session) return this.goStale(NOT_STOPPED);
    if (this.disposed || !this.panel.visible) return;
    try {
      const picture = (await session.customRequest('pintos/picture', { threadId })) as Picture;
      if (generation === this.generation) this.send({ kind: 'picture', picture });
    } catch (error) {
      if (generation === this.generation) this.goStale(messageOf(error));
    }
  }

  goStale(reason: string): void {
    this.generation++;
    this.send({ kind: 'stale', reason });
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === 'ready') return this.show(this.threadId);
    if (message.kind === 'thread') return this.show(message.tid);
    try {
      const session = this.stoppedSession();
      if (!session) throw new UserError(NOT_STOPPED);
      const address = await addressOf(message.address.trim(), session);
      const request = { threadId: this.threadId, address };
      const walk = (await session.customRequest('pintos/pageWalk', request)) as AddressWalk;
      this.send({ kind: 'walk', walk });
    } catch (error) {
      this.send({ kind: 'no-walk', reason: messageOf(error) });
    }
  }

  private send(message: ToPage): void {
    if (!this.disposed) void this.panel.webview.postMessage(message);
  }
}

async function addressOf(text: string, session: vscode.DebugSession): Promise<number> {
  if (/^(0x[\da-f]+|\d+)$/i.test(text)) return Number(text);
  const item = vscode.debug.activeStackItem;
  const { result } = (await session.customRequest('evaluate', {
    expression: `(unsigned) (${text})`,
    frameId: item instanceof vscode.DebugStackFrame ? item.frameId : undefined,
    context: 'watch',
  })) as { result: string };
  return parseInt(result);
}
