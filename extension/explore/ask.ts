import { parse } from 'node:path';
import * as vscode from 'vscode';
import { DEFAULT_SEEDS, MAX_SEEDS } from '../../pintos/explore/explore';
import { UserError } from '../../pintos/user-error';
import {
  type Configuration,
  configurationProvider,
  DEFAULT_CONFIGURATION,
} from '../debug/configuration';
import { activeFile } from '../workspace/trees';

/** What F5 would run, complete with what the editor knows. Asks if launch.json offers several. */
export async function askForConfiguration(
  folder: vscode.WorkspaceFolder | undefined,
): Promise<Configuration | undefined> {
  const listed = vscode.workspace
    .getConfiguration('launch', folder)
    .get<Configuration[]>('configurations', [])
    .filter(({ type }) => type === 'pintos');
  const items = listed.map((configuration) => ({ label: configuration.name, configuration }));
  const chosen =
    listed.length <= 1
      ? (listed.at(0) ?? DEFAULT_CONFIGURATION)
      : (await vscode.window.showQuickPick(items, { title: 'Explore which configuration?' }))
          ?.configuration;
  if (!chosen) return undefined;
  const completed = await configurationProvider.resolveDebugConfigurationWithSubstitutedVariables?.(
    folder,
    withVariables(chosen, folder),
  );
  return completed ?? undefined;
}

export async function askForSeedCount(name: string): Promise<number | undefined> {
  const isValid = (text: string): boolean =>
    /^[1-9]\d*$/.test(text.trim()) && Number(text) <= MAX_SEEDS;
  const answer = await vscode.window.showInputBox({
    title: `Explore ${name}`,
    prompt: 'How many seeds? Each moves the timer interrupts, and so the thread switches.',
    value: String(DEFAULT_SEEDS),
    validateInput: (text) => (isValid(text) ? undefined : `Give a number from 1 to ${MAX_SEEDS}.`),
  });
  return answer === undefined ? undefined : Number(answer);
}

/** The editor fills in variables only when it starts a debugger. These are the common ones. */
function withVariables(
  configuration: Configuration,
  folder?: vscode.WorkspaceFolder,
): Configuration {
  const file = parse(activeFile() ?? '');
  const values = new Map([
    ['workspaceFolder', folder?.uri.fsPath],
    ['file', activeFile()],
    ['fileDirname', file.dir],
    ['fileBasename', file.base],
    ['fileBasenameNoExtension', file.name],
  ]);
  const fill = (text: string): string =>
    text.replace(/\$\{([^}]*)\}/g, (variable, name: string) => {
      const value = name.startsWith('env:') ? (process.env[name.slice(4)] ?? '') : values.get(name);
      if (value !== undefined) return value;
      throw new UserError(
        `Explore Seeds cannot fill in ${variable}. Write its value in launch.json.`,
      );
    });
  const reviver = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? fill(value) : value;
  return JSON.parse(JSON.stringify(configuration), reviver) as Configuration;
}
