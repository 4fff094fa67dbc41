import { dirname, join, resolve } from 'node:path';
import * as vscode from 'vscode';
import type { LaunchAttributes } from '../../debug-adapter/launch/attributes';
import { readMakefileLines } from '../../pintos/build/makefile-text';
import { findTree, projectFor } from '../../pintos/tree/tree';
import { requireTrust, showError } from '../workspace/commands';
import { chosenProject, currentProject } from '../workspace/project';
import { activeFile, currentTree, evidentTree, treeOfFile } from '../workspace/trees';
import { prepareDebugView } from './debug-view';
import { askForTarget, evidentTarget, lastTarget, nameOf } from './target';

export type Configuration = vscode.DebugConfiguration & LaunchAttributes;

export const DEFAULT_CONFIGURATION: Configuration = {
  type: 'pintos',
  request: 'launch',
  name: 'Pintos',
};

export const configurationProvider: vscode.DebugConfigurationProvider = {
  provideDebugConfigurations: () => [DEFAULT_CONFIGURATION],

  // Without a launch.json the editor passes an empty configuration.
  resolveDebugConfiguration: (_folder, given) => ({ ...DEFAULT_CONFIGURATION, ...given }),

  async resolveDebugConfigurationWithSubstitutedVariables(folder, given) {
    try {
      requireTrust();
      const configuration = await complete(given, folder?.uri.fsPath);
      if (configuration && !configuration.noDebug) await prepareDebugView();
      return configuration;
    } catch (error) {
      showError(error);
      return undefined;
    }
  },
};

/** Adds what only the editor knows. The adapter resolves every other default. */
async function complete(given: Configuration, folder?: string): Promise<Configuration | undefined> {
  const settings = vscode.workspace.getConfiguration('pintos');
  const configuration: Configuration = {
    internalConsoleOptions: 'neverOpen',
    hexadecimal: settings.get('debug.hexadecimal'),
    historyMemory: settings.get('debug.historyMemory'),
    build: settings.get('debug.buildBeforeRun'),
    ...given,
    cwd: resolve(folder ?? evidentTree() ?? '', typeof given.cwd === 'string' ? given.cwd : ''),
    buildEvents: true,
  };
  if (given.command) return configuration;

  const root = await treeOf(configuration);
  if (!root) return namesTarget(given) || given.kernel ? configuration : undefined;
  if (!namesTarget(given)) {
    const target = evidentTarget(root) ?? (await askForTarget(root));
    if (!target) return undefined;
    lastTarget.set(root, target);
    Object.assign(configuration, target);
    if (given.name === DEFAULT_CONFIGURATION.name) configuration.name = `Pintos: ${nameOf(target)}`;
  }
  if (!given.kernel) configuration.kernel = kernelFor(root, configuration);
  return configuration;
}

function namesTarget({ program, test, kernelArgs }: Configuration): boolean {
  const words = [kernelArgs ?? []].flat().join(' ').split(/\s+/);
  return Boolean(program || test) || words.some((word) => word && !word.startsWith('-'));
}

async function treeOf(configuration: Configuration): Promise<string | undefined> {
  const { cwd = '', kernel, program } = configuration;
  const named = kernel || program;
  if (named) return findTree(resolve(cwd, String(named)));
  // A workspace folder may hold several trees; any other `cwd` leads to the one that is meant.
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(cwd));
  return (folder?.uri.fsPath === cwd ? treeOfFile(cwd) : findTree(cwd)) ?? currentTree();
}

function kernelFor(root: string, { test, program }: Configuration): string | undefined {
  const chosen = chosenProject(root);
  if (!test) {
    const project = currentProject(root);
    const runsIt = !program || project.name !== 'threads';
    return (runsIt ? project : projectFor(root, activeFile())).buildFolder;
  }
  const group = dirname(String(test));
  const variables = chosen ? readMakefileLines(join(chosen.folder, 'Make.vars')) : [];
  const hasTest = group === '.' || variables.some((line) => line.split(/\s+/).includes(group));
  return ((hasTest ? chosen : undefined) ?? projectFor(root, String(test))).buildFolder;
}
