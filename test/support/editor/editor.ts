import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FrameLocator, Locator, Page } from 'playwright-core';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import type { HostAction } from './extension-host';
import { PATIENCE_MS, type Window } from './test-bench';

type Text = string | RegExp;

const QUICK_INPUT = '.quick-input-widget .quick-input-box input';
const QUICK_ROW = '.quick-input-list .monaco-list-row';
const TERMINAL = '.terminal-wrapper.active';

/** What a user does and sees in one window. */
export class Editor {
  folder: string;
  window: Window;

  get page(): Page {
    return this.window.page;
  }

  /** Runs a function inside the extension host. It sees nothing of the test but `argument`. */
  async evaluate<R, A>(action: HostAction<A, R>, argument?: A): Promise<R> {
    return (await this.window.host()).evaluate(action, argument);
  }

  /** Tries until the answer is truthy. */
  async until<T>(attempt: () => T | Promise<T>, describe = () => String(attempt)): Promise<T> {
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(150)) {
      const answer = await attempt();
      if (answer) return answer;
    }
    throw new Error(`Gave up waiting for ${describe()}`);
  }

  /** Begins again whenever a step fails, for steps that a late repaint can undo. */
  async retry(steps: (briefly: { timeout: number }) => Promise<unknown>): Promise<void> {
    let failure: unknown;
    const succeeds = () =>
      steps({ timeout: 4000 }).then(
        () => true,
        (error) => void (failure = error),
      );
    await this.until(succeeds, () => `steps that last failed with ${failure}`);
  }

  /** Opens a file with the cursor on the first line that contains `text`. */
  async openFile(file: string, text = ''): Promise<void> {
    const path = resolve(this.folder, file);
    const lines = readFileSync(path, 'utf8').split('\n');
    const line = lines.findIndex((content) => content.includes(text));
    if (line < 0) throw new Error(`${file} has no line with ${text}`);
    await this.evaluate(
      async (vscode, { path, line, column }) => {
        const selection = new vscode.Range(line, column, line, column);
        await vscode.window.showTextDocument(vscode.Uri.file(path), { selection, preview: false });
      },
      { path, line, column: lines[line].indexOf(text) },
    );
    await this.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  }

  async setBreakpoint(file: string, text: string): Promise<void> {
    const count = () => this.evaluate((vscode) => vscode.debug.breakpoints.length);
    await this.openFile(file, text);
    const before = await count();
    await this.press('F9');
    await this.until(async () => (await count()) !== before);
  }

  press(key: string): Promise<void> {
    return this.page.keyboard.press(key);
  }

  /** Runs a command from the palette, by its title. */
  async runCommand(title: string): Promise<void> {
    // The palette lists only the commands that were enabled when it opened.
    await this.retry(async (briefly) => {
      await this.press('F1');
      await this.page.locator(QUICK_INPUT).fill(`>${title}`, briefly);
      await this.quickRow(title)
        .waitFor(briefly)
        .catch(async (error) => {
          await this.press('Escape');
          throw error;
        });
    });
    await this.pick(title);
  }

  async pick(label: Text): Promise<void> {
    await this.quickRow(label).click();
  }

  private quickRow(label: Text): Locator {
    return this.page.locator(QUICK_ROW).filter({ hasText: label, visible: true }).first();
  }

  /** Fills in an input box or a file dialog, and accepts it. */
  async answer(text: string): Promise<void> {
    const input = this.page.locator(QUICK_INPUT);
    const idle = this.page.locator('.quick-input-progress.active').first();
    await this.until(async () => !(await input.inputValue()).startsWith('>'));
    await this.until(async () => {
      await input.fill(text);
      // A file dialog lists the folder of what is typed, and ignores Enter meanwhile.
      await sleep(500);
      return !(await idle.isVisible()) && (await input.inputValue()) === text;
    });
    await this.press('Enter');
  }

  async click(name: Text): Promise<void> {
    await this.page.getByRole('button', { name }).filter({ visible: true }).first().click();
  }

  async openView(title: string): Promise<void> {
    const tab = this.page.locator(`.activitybar li:has(a[aria-label^="${title}"])`).first();
    if ((await tab.getAttribute('aria-selected')) !== 'true') await tab.click();
  }

  treeItem(name: Text): Locator {
    return this.page.getByRole('treeitem', { name }).first();
  }

  /** Opens a row of a tree, such as a scope, unless it is open. */
  async expand(name: Text): Promise<void> {
    const row = this.treeItem(name);
    if ((await row.getAttribute('aria-expanded')) !== 'true') await row.click();
  }

  async contextMenu(target: Locator, label: Text): Promise<void> {
    await target.click({ button: 'right' });
    // A menu takes no click in its first moment, so that the one that opened it cannot choose.
    await this.page.getByRole('menuitem', { name: label }).first().click({ delay: 300 });
  }

  webview(): FrameLocator {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  /** The text of all elements that match, a line each. */
  async textOf(selector: string): Promise<string> {
    const texts = await this.page.locator(selector).filter({ visible: true }).allTextContents();
    return texts.join('\n').replaceAll('\u00a0', ' ');
  }

  async waitForText(selector: string, expected: Text): Promise<string> {
    return this.waitFor(() => this.textOf(selector), expected);
  }

  waitForNotification(expected: Text): Promise<string> {
    return this.waitForText('.notification-list-item-message', expected);
  }

  /** The names in the Call Stack view, innermost first. */
  async callStack(): Promise<string[]> {
    return (await this.textOf('.debug-call-stack .stack-frame .label.expression')).split('\n');
  }

  /** Lists show only the rows that fit, so this widens the side bar and folds its lesser panes. */
  async makeRoomInDebugView(): Promise<void> {
    for (const name of ['Watch', 'Breakpoints']) {
      const header = this.page.locator(`.pane-header.expanded[aria-label^="${name}"]`);
      if (await header.isVisible()) await header.locator('.twisty-container').click();
    }
    const { x, y, width } = (await this.page.locator('.part.sidebar').boundingBox())!;
    await this.page.mouse.move(x + width + 1, y + 300);
    await this.page.mouse.down();
    await this.page.mouse.move(x + 610, y + 300, { steps: 2 });
    await this.page.mouse.up();
  }

  /** Presses a key that resumes Pintos, and returns the function in which it stops next. */
  async step(key: string): Promise<string> {
    const place = () =>
      this.evaluate(async (vscode) => {
        const frame = vscode.debug.activeStackItem;
        if (!(frame instanceof vscode.DebugStackFrame)) return undefined;
        const { session, threadId } = frame;
        const { position, running } = await session.customRequest('pintos/position');
        if (running) return undefined;
        const { stackFrames } = await session.customRequest('stackTrace', { threadId });
        return { position, name: stackFrames[0].name };
      }).catch(() => undefined);
    const before = await this.until(place);
    await this.press(key);
    const { name } = await this.until(async () => {
      const now = await place();
      return now?.position === before!.position ? undefined : now;
    });
    await this.waitForStop(name);
    return name;
  }

  async waitForStop(functionName: string): Promise<void> {
    await this.waitFor(async () => (await this.callStack())[0], new RegExp(`^${functionName}\\b`));
  }

  /** Waits for text among the lines that the terminal shows now. */
  waitForTerminal(expected: Text): Promise<string> {
    return this.waitForText(`${TERMINAL} .xterm-rows > div`, expected);
  }

  async typeInTerminal(text: string): Promise<void> {
    await this.page.locator(`${TERMINAL} .xterm-screen`).click();
    await this.page.locator(`${TERMINAL} .xterm.focus`).waitFor();
    await this.page.keyboard.type(text);
  }

  /** Ends the session, if any, and removes all breakpoints. */
  async stopDebugging(): Promise<void> {
    await this.evaluate(async (vscode) => {
      vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
      await vscode.debug.stopDebugging();
    });
    await this.until(() => this.evaluate((vscode) => !vscode.debug.activeDebugSession));
  }

  async screenshot(name: string): Promise<string> {
    const path = join(INSTALL_ROOT, 'test-results', `${name.replace(/\W+/g, '-')}.png`);
    await this.page.screenshot({ path });
    return path;
  }

  private async waitFor(read: () => Promise<string>, expected: Text): Promise<string> {
    let seen = '';
    await this.until(
      async () => {
        // The page may be loading another folder.
        seen = await read().catch(String);
        return typeof expected === 'string' ? seen.includes(expected) : expected.test(seen);
      },
      () => `${expected}. The editor shows:\n${seen}`,
    );
    return seen;
  }
}
