import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { isMemberAccess, isName, tokenize } from './c-tokens';

const MAX_VALUE_LENGTH = 48;

/** Shows each local once, on the last line up to the stop that names it. */
export const inlineValuesProvider: vscode.InlineValuesProvider = {
  async provideInlineValues(document, _viewport, { frameId, stoppedLocation }) {
    const session = vscode.debug.activeDebugSession;
    if (session?.type !== 'pintos') return [];
    const locals = await localsOf(session, frameId);
    const range = functionUpTo(document, stoppedLocation.end.line);
    const mentions = tokenize(document.getText(range)).filter(
      (token, index, tokens) => isName(token) && !isMemberAccess(tokens[index - 1]),
    );
    return locals.flatMap(({ name, value }) => {
      const mention = mentions.findLast(({ text }) => text === name);
      if (!mention) return [];
      const at = document.positionAt(document.offsetAt(range.start) + mention.start);
      return new vscode.InlineValueText(new vscode.Range(at, at), `${name} = ${shorten(value)}`);
    });
  },
};

/** From the brace that ends the function before, which stands in the first column. */
function functionUpTo(document: vscode.TextDocument, line: number): vscode.Range {
  let first = Math.max(line - 1, 0);
  while (first > 0 && !document.lineAt(first).text.startsWith('}')) first--;
  return new vscode.Range(first, 0, line + 1, 0);
}

async function localsOf(
  session: vscode.DebugSession,
  frameId: number,
): Promise<DebugProtocol.Variable[]> {
  const { scopes } = (await session.customRequest('scopes', {
    frameId,
  })) as DebugProtocol.ScopesResponse['body'];
  const variablesReference = scopes.find(({ name }) => name === 'Locals')?.variablesReference;
  if (!variablesReference) return [];
  const { variables } = (await session.customRequest('variables', {
    variablesReference,
  })) as DebugProtocol.VariablesResponse['body'];
  return variables.filter(({ value }) => !value.includes('optimized out'));
}

function shorten(value: string): string {
  return value.length > MAX_VALUE_LENGTH ? `${value.slice(0, MAX_VALUE_LENGTH - 1)}…` : value;
}
