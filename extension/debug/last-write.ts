import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { VariableName } from '../../debug-adapter/custom-protocol';
import { UserError } from '../../pintos/user-error';
import { expressionRange } from './hover';

/** What the menus of the Variables and Watch views pass. An editor's menu passes its file. */
interface MenuArgument {
  container?: { variablesReference?: number; expression?: string };
  variable?: DebugProtocol.Variable;
}

export async function goToLastWrite(argument?: MenuArgument): Promise<void> {
  const frame = vscode.debug.activeStackItem;
  if (!(frame instanceof vscode.DebugStackFrame) || frame.session.type !== 'pintos') {
    throw new UserError('Pause Pintos first, then ask who last wrote a variable.');
  }
  const variable = variableOf(argument) ?? (await expressionInEditor());
  if (!variable) return;
  await frame.session.customRequest('pintos/lastWrite', { frameId: frame.frameId, ...variable });
}

function variableOf({ container, variable }: MenuArgument = {}): VariableName | undefined {
  if (!variable) return undefined;
  const variablesReference = container?.variablesReference;
  return variablesReference
    ? { name: variable.name, variablesReference }
    : { name: variable.evaluateName ?? container?.expression ?? variable.name };
}

async function expressionInEditor(): Promise<VariableName | undefined> {
  const editor = vscode.window.activeTextEditor;
  const range = editor && expressionRange(editor.document, editor.selection.active);
  const name = range
    ? editor.document.getText(range)
    : await vscode.window.showInputBox({ title: 'Who last wrote this?', prompt: 'A C expression' });
  return name ? { name } : undefined;
}
