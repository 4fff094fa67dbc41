import * as vscode from 'vscode';
import type { Configuration } from './configuration';

/** Starts a new session like one that has ended, but for `changes`. */
export async function startAgain(
  { configuration, workspaceFolder }: vscode.DebugSession,
  changes: Partial<Configuration>,
): Promise<void> {
  // The editor keeps notes of its own about a session under such names.
  const attributes = Object.entries(configuration).filter(([name]) => !name.startsWith('__'));
  const again = { ...(Object.fromEntries(attributes) as Configuration), ...changes };
  await vscode.debug.startDebugging(workspaceFolder, again, { noDebug: again.noDebug });
}
