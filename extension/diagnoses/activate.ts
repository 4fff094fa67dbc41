import * as vscode from 'vscode';
import type { DiagnosisEvent } from '../../debug-adapter/diagnoses/plugin';
import { isRemark, type ReportFrame } from '../../pintos/diagnoses/diagnosis';
import { blamedFrame } from '../../pintos/diagnoses/wording';
import { onSessionEvent } from './session-events';

/** Keeps the last run's diagnoses in Problems, where they outlive its console. */
export function activateDiagnoses(context: vscode.ExtensionContext): void {
  const problems = vscode.languages.createDiagnosticCollection('pintos-diagnoses');
  context.subscriptions.push(
    problems,
    onSessionEvent('pintos/booted', () => problems.clear()),
    onSessionEvent('pintos/diagnosis', (event: DiagnosisEvent) => addProblem(problems, event)),
    vscode.debug.registerDebugConfigurationProvider('pintos', {
      resolveDebugConfigurationWithSubstitutedVariables: (folder, given) => {
        const setting = vscode.workspace
          .getConfiguration('pintos', folder)
          .get<object>('diagnoses');
        const own: unknown = given.diagnoses ?? {};
        // The adapter names what is wrong with any other value.
        return typeof own === 'object' ? { ...given, diagnoses: { ...setting, ...own } } : given;
      },
    }),
  );
}

function addProblem(problems: vscode.DiagnosticCollection, event: DiagnosisEvent): void {
  const place = placeOf(event.stack);
  if (!place) return;
  const { Warning, Error } = vscode.DiagnosticSeverity;
  const problem = new vscode.Diagnostic(
    place.range,
    event.message,
    isRemark(event.kind) ? Warning : Error,
  );
  problem.source = 'Pintos run';
  problem.code = event.kind;
  problem.relatedInformation = event.related.flatMap(({ label, stack }) => {
    const other = placeOf(stack);
    return other ? [new vscode.DiagnosticRelatedInformation(other, label)] : [];
  });
  problems.set(place.uri, [...(problems.get(place.uri) ?? []), problem]);
}

function placeOf(stack: ReportFrame[]): vscode.Location | undefined {
  const { file, line } = blamedFrame(stack) ?? {};
  if (!file || !line) return undefined;
  const range = new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
  return new vscode.Location(vscode.Uri.file(file), range);
}
