import * as vscode from 'vscode';
import type { BuildResult, Problem } from '../../pintos/build/build-result';

/** The compiler's messages in the Problems view. */
export class Problems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('pintos');
  private shown: Problem[] = [];

  /** make says nothing of a file that is up to date, so its earlier warnings stay. */
  update({ problems, compiled }: BuildResult): void {
    const stillHolds = ({ severity, file }: Problem): boolean =>
      severity === 'warning' &&
      !problems.some((problem) => problem.file === file) &&
      (file.endsWith('.h') ? compiled.length === 0 : !compiled.includes(file));
    this.shown = [...this.shown.filter(stillHolds), ...problems];
    this.collection.clear();
    this.collection.set(
      this.shown.map((problem) => [vscode.Uri.file(problem.file), [toDiagnostic(problem)]]),
    );
  }

  dispose(): void {
    this.collection.dispose();
  }
}

function toDiagnostic({ line, column, severity, message }: Problem): vscode.Diagnostic {
  const start = new vscode.Position(Math.max(line - 1, 0), Math.max((column ?? 1) - 1, 0));
  // The editor widens an empty range to the word there, and cuts a long one at the line's end.
  const range = new vscode.Range(start, column ? start : start.translate(0, 1000));
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const diagnostic = new vscode.Diagnostic(range, message, severity === 'error' ? Error : Warning);
  diagnostic.source = 'make';
  return diagnostic;
}
