import * as vscode from 'vscode';
import { expressionAt } from './expression-at';

const MAX_LINE_LENGTH = 500;

/** The selection, if the position is inside it, or else the whole C expression there. */
export function expressionRange(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.Range | undefined {
  const editor = vscode.window.activeTextEditor;
  const selection = editor?.document === document ? editor.selection : undefined;
  if (selection && !selection.isEmpty && selection.isSingleLine && selection.contains(position)) {
    return selection;
  }
  const { line, character } = position;
  const text = document.lineAt(line).text.slice(0, MAX_LINE_LENGTH);
  const span = expressionAt(text, character) ?? expressionAt(text, character - 1);
  return span && new vscode.Range(line, span[0], line, span[1]);
}

export const hoverProvider: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, position) {
    const range = expressionRange(document, position);
    return range && new vscode.EvaluatableExpression(range);
  },
};
