import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { endIfOrphaned } from '../../pintos/build/run-process';
import { installCodeServer } from './install-code-server';

/** Nothing between the user and F5, and no traffic but that on loopback. */
export const QUIET_SETTINGS: Record<string, unknown> = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.enableExperiments': false,
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
};

export interface CodeServer {
  /** The page that opens a folder. `payload` has the workbench's start-up options. */
  urlOf(folder: string, payload?: Record<string, string>): string;
  uriOf(path: string): string;
  ended: Promise<unknown>;
  stop(): Promise<void>;
}

/** A VS Code for the browser that keeps all of its state in one folder. */
export class CodeServerProfile {
  readonly extensionsFolder: string;

  constructor(readonly folder: string) {
    this.extensionsFolder = join(folder, 'extensions');
    mkdirSync(this.extensionsFolder, { recursive: true, mode: 0o700 });
    mkdirSync(join(folder, 'data/User'), { recursive: true });
  }

  get settingsFile(): string {
    return join(this.folder, 'data/User/settings.json');
  }

  writeSettings(settings: Record<string, unknown>): void {
    writeFileSync(this.settingsFile, JSON.stringify({ ...QUIET_SETTINGS, ...settings }, null, 2));
  }

  install(vsix: string): void {
    const [node, ...args] = this.command(['--force', '--install-extension', vsix]);
    execFileSync(node, args, { env: environment({}), stdio: ['ignore', 'ignore', 'inherit'] });
  }

  /** Serves on a free port of loopback, until `stop` or the end of this process. */
  async serve(options: string[], env: NodeJS.ProcessEnv): Promise<CodeServer> {
    const [node, ...args] = this.command([
      '--bind-addr=127.0.0.1:0',
      `--session-socket=${join(this.folder, 'session.sock')}`,
      '--disable-telemetry',
      '--disable-update-check',
      '--disable-proxy',
      '--disable-getting-started-override',
      '--ignore-last-opened',
      ...options,
    ]);
    // In a group of its own, so that its extension hosts and terminals can be ended with it.
    const server = spawn(node, args, { env: environment(env), detached: true });
    endIfOrphaned(server);
    const ended = once(server, 'exit');
    const signalGroup = (signal: NodeJS.Signals): void => {
      try {
        if (server.pid) process.kill(-server.pid, signal);
      } catch {
        // All of them have ended already.
      }
    };
    const kill = (): void => signalGroup('SIGKILL');

    const authority = await new Promise<string>((resolve, reject) => {
      let log = '';
      const read = (text: Buffer): void => {
        log = (log + text.toString()).slice(-10_000);
        const address = /listening on http:\/\/([\d.:]+)/.exec(log)?.[1];
        if (address) resolve(address);
      };
      server.stdout.on('data', read);
      server.stderr.on('data', read);
      ended.then(() => reject(new Error(`The editor did not start:\n${log}`)), reject);
    });
    return {
      ended,
      urlOf: (folder, payload) => {
        const options =
          payload && `&payload=${encodeURIComponent(JSON.stringify(Object.entries(payload)))}`;
        return `http://${authority}/?folder=${encodeURIComponent(folder)}${options ?? ''}`;
      },
      uriOf: (path) => `vscode-remote://${authority}${pathToFileURL(path).pathname}`,
      stop: async () => {
        signalGroup('SIGTERM');
        const impatience = setTimeout(kill, 3000);
        await ended;
        clearTimeout(impatience);
        kill();
      },
    };
  }

  private command(options: string[]): string[] {
    const { node, entry } = installCodeServer();
    return [
      node,
      entry,
      `--config=${join(this.folder, 'config.yaml')}`,
      `--user-data-dir=${join(this.folder, 'data')}`,
      `--extensions-dir=${this.extensionsFolder}`,
      ...options,
    ];
  }
}

/** Without what would make the server join an editor or a test run that started us. */
function environment(extra: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VSCODE_|NODE_TEST_|NODE_OPTIONS$|npm_|PORT$|HASHED_PASSWORD$)/.test(name),
  );
  return { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: '{}', ...extra };
}
