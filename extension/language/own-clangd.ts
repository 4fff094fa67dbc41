import * as vscode from 'vscode';
import {
  DidChangeTextDocumentNotification,
  DidOpenTextDocumentNotification,
  LanguageClient,
  type Middleware,
} from 'vscode-languageclient/node';
import { runProcess } from '../../pintos/build/run-process';
import { writeDatabase } from '../../pintos/language/database-file';
import { withStatementsAfterLabels } from '../../pintos/language/labels';
import { sideOf } from '../../pintos/language/sides';
import { callAt } from '../boundary/calls';
import { treeOfFile } from '../workspace/trees';
import type { CServer, TreeFlags } from './c-server';

const TOLD_KEY = 'toldOfClangd';
const FIRST_WITH_C23_LABELS = 18;

/**
 * clangd's index knows one function of each name, but the kernel and the user library may each
 * have a `write`, and every program has a `main`.
 */
const keepToOneSide: Middleware = {
  async provideDefinition(document, position, token, next) {
    if (callAt(document, position)?.isWrapper) return undefined;
    const found = [(await next(document, position, token)) ?? []].flat();
    const root = treeOfFile(document.fileName) ?? '';
    const isAcross = (place: vscode.Location | vscode.LocationLink): boolean => {
      const { fsPath } = 'uri' in place ? place.uri : place.targetUri;
      const sides = new Set([sideOf(root, document.fileName), sideOf(root, fsPath)]);
      return sides.has('user') && sides.has('kernel') && fsPath.endsWith('.c');
    };
    if (!found.some(isAcross)) return found as vscode.Location[];
    const command = 'vscode.executeDeclarationProvider';
    return vscode.commands.executeCommand<vscode.Location[]>(command, document.uri, position);
  },
};

/** Shows an older clangd each open file in a form that it can parse. */
function mendLabels(client: () => LanguageClient): Middleware {
  const textOf = (document: vscode.TextDocument): string =>
    withStatementsAfterLabels(document.getText());
  return {
    didOpen(document) {
      const { textDocument } = client().code2ProtocolConverter.asOpenTextDocumentParams(document);
      return client().sendNotification(DidOpenTextDocumentNotification.type, {
        textDocument: { ...textDocument, text: textOf(document) },
      });
    },
    didChange: ({ document }) =>
      client().sendNotification(DidChangeTextDocumentNotification.type, {
        textDocument: client().code2ProtocolConverter.asVersionedTextDocumentIdentifier(document),
        contentChanges: [{ text: textOf(document) }],
      }),
  };
}

/** A clangd that we start, for the files of the trees alone. Its files stay outside the trees. */
export class OwnClangd implements CServer {
  private client: LanguageClient | undefined;
  private served = '';

  constructor(private readonly context: vscode.ExtensionContext) {}

  async configure(flags: TreeFlags): Promise<void> {
    const { storageUri, globalStorageUri } = this.context;
    const folder = vscode.Uri.joinPath(storageUri ?? globalStorageUri, 'clangd').fsPath;
    const commands = [...flags.values()].flat();
    const command = vscode.workspace
      .getConfiguration('pintos')
      .get('language.clangdPath', 'clangd');
    const served = JSON.stringify([command, commands]);
    if (served === this.served) return;
    this.served = served;
    writeDatabase(folder, commands);
    // Open files would keep their old flags until they were edited.
    await this.stop();
    const { status, output } = await runProcess(command, ['--version'], folder);
    if (status !== 0) return this.tellOnce(command);
    const isOld = Number(/version (\d+)/.exec(output)?.[1]) < FIRST_WITH_C23_LABELS;
    const args = [`--compile-commands-dir=${folder}`, '--header-insertion=never', '--log=error'];
    const documentSelector = [...flags.keys()].map((root) => ({
      scheme: 'file',
      pattern: { baseUri: vscode.Uri.file(root).toString(), pattern: '**/*.{c,h}' },
    }));
    const middleware = { ...keepToOneSide, ...(isOld && mendLabels(() => client)) };
    const client: LanguageClient = new LanguageClient(
      'pintos.clangd',
      'Pintos clangd',
      { command, args },
      { documentSelector, middleware },
    );
    this.client = client;
    await client.start();
  }

  dispose(): void {
    void this.stop();
  }

  private async stop(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    // A server that has crashed cannot be asked to stop, and need not be.
    await client?.dispose().catch(() => {});
  }

  private tellOnce(command: string): void {
    if (this.context.globalState.get(TOLD_KEY) === command) return;
    void this.context.globalState.update(TOLD_KEY, command);
    void vscode.window.showInformationMessage(
      'Completion and Go to Definition in C need clangd, which was not found. Install the clangd ' +
        'extension, or the package ("apt install clangd", "brew install llvm"), and reload the ' +
        'window. Everything else in Pintos Lab works without it.',
    );
  }
}
