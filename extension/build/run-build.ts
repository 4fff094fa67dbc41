import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { build, type BuildRequest } from '../../pintos/build/build';
import type { BuildResult } from '../../pintos/build/build-result';
import { refuseUnsupportedTree } from '../../pintos/tree/kernel-build';
import { requireTrust } from '../workspace/commands';
import { buildReporter } from './build-reporter';

/** Builds with progress, Problems and the doctor's offer. Undefined means cancelled. */
export async function buildInEditor(request: BuildRequest): Promise<BuildResult | undefined> {
  requireTrust();
  const root = dirname(dirname(request.kernel));
  refuseUnsupportedTree(root);
  await vscode.workspace.saveAll();
  const title = `Building ${basename(dirname(request.kernel))}`;
  const result = await withBuildProgress(title, (signal, onOutput) =>
    build({
      ...request,
      signal: request.signal ? AbortSignal.any([signal, request.signal]) : signal,
      onOutput: (text) => {
        onOutput(text);
        request.onOutput?.(text);
      },
    }),
  );
  if (!result) return undefined;
  const project = result.findings.find((finding) => finding.project)?.project;
  const kernel = project ? join(root, project, 'build') : request.kernel;
  buildReporter.finished(result, () => buildInEditor({ ...request, kernel, signal: undefined }));
  return result;
}

export async function withBuildProgress<T>(
  title: string,
  work: (signal: AbortSignal, onOutput: (text: string) => void) => Promise<T>,
): Promise<T | undefined> {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, async (_progress, token) => {
    const cancel = new AbortController();
    token.onCancellationRequested(() => cancel.abort());
    buildReporter.output.clear();
    try {
      return await work(cancel.signal, (text) => buildReporter.output.append(text));
    } catch (error) {
      if (error instanceof Error && error.name === 'AbortError') return undefined;
      throw error;
    }
  });
}
