import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { INSTALL_ROOT } from '../../../pintos/install-root';
import { type CodeServer, CodeServerProfile } from '../../../scripts/editor/code-server';
import { launchBrowser } from './browser';
import { ExtensionHost } from './extension-host';

export const PATIENCE_MS = Number(process.env.PINTOS_EDITOR_PATIENCE ?? 120) * 1000;
const START_MS = 180_000;
const TEST_SETTINGS = {
  // Terminal text is then in the page, where tests can read it.
  'terminal.integrated.gpuAcceleration': 'off',
  'terminal.integrated.enablePersistentSessions': false,
  'terminal.integrated.localEchoEnabled': 'off',
  'security.workspace.trust.enabled': false,
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.reduceMotion': 'on',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'files.autoSave': 'off',
  'git.enabled': false,
};

export interface Window {
  page: Page;
  /** Settles again whenever the page starts another extension host. */
  host(): Promise<ExtensionHost>;
}

/**
 * One editor server and one browser, which show one window at a time. The extension is this
 * checkout, or the package that PINTOS_VSIX names.
 */
export class TestBench {
  readonly scratch = mkdtempSync(join(tmpdir(), 'pintos-editor-'));
  server: CodeServer;
  private readonly profile = new CodeServerProfile(this.scratch);
  private readonly remoteControl: Server = createServer();
  private browser: Browser;
  private host: ExtensionHost | undefined;

  async start(serverOptions: string[] = []): Promise<void> {
    const { extensionsFolder } = this.profile;
    const socket = join(this.scratch, 'control.sock');
    this.remoteControl.listen(socket).on('connection', (connection) => {
      this.host = new ExtensionHost(connection);
    });
    symlinkSync(join(import.meta.dirname, 'remote-control'), join(extensionsFolder, 'control'));
    if (process.env.PINTOS_VSIX) this.profile.install(process.env.PINTOS_VSIX);
    else symlinkSync(INSTALL_ROOT, join(extensionsFolder, 'pintos-lab'));
    const [HOME, TMPDIR] = ['home', 'tmp'].map((name) => join(this.scratch, name));
    for (const folder of [HOME, TMPDIR]) mkdirSync(folder);
    this.server = await this.profile.serve(['--auth=none', ...serverOptions], {
      HOME,
      TMPDIR,
      XDG_CONFIG_HOME: '',
      XDG_DATA_HOME: '',
      REMOTE_CONTROL_SOCKET: socket,
    });
    this.browser = await launchBrowser();
  }

  async newPage(settings: Record<string, unknown> = {}): Promise<Page> {
    this.profile.writeSettings({ ...TEST_SETTINGS, ...settings });
    const page = await this.browser.newPage({ viewport: { width: 1400, height: 860 } });
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('dialog', (dialog) => void dialog.accept());
    return page;
  }

  async open(folder: string, settings?: Record<string, unknown>): Promise<Window> {
    const page = await this.newPage(settings);
    page.on('request', (request) => {
      if (request.isNavigationRequest() && !request.frame().parentFrame()) this.host = undefined;
    });
    const host = async () => {
      const signal = AbortSignal.timeout(START_MS);
      if (!this.host) await once(this.remoteControl, 'connection', { signal });
      return this.host!;
    };
    await page.goto(this.server.urlOf(folder), { timeout: START_MS });
    await host();
    return { page, host };
  }

  /** Leaving the page ends its extension host; only closing it would leave that waiting. */
  async closePage(page: Page): Promise<void> {
    await page.goto('about:blank').catch(() => {});
    await page.context().close();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    await this.server?.stop();
    this.remoteControl.close();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
