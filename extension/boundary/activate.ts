// Navigation across `int 0x30`, which no C language server can follow.
import * as vscode from 'vscode';
import { findHandler, findWrapper } from '../../pintos/language/call-places';
import { readSyscallTable } from '../../pintos/syscalls/read-table';
import { ruleOf } from '../../pintos/syscalls/rules';
import { UserError } from '../../pintos/user-error';
import { registerCommand } from '../workspace/commands';
import { asMarkdown, withLink } from '../workspace/markdown';
import { currentTree } from '../workspace/trees';
import { whileTreesExist } from '../workspace/while-trees-exist';
import { callAt, locationOf, type NamedCall, rangeOf } from './calls';
import { provideCodeLenses } from './lenses';

const C_FILES: vscode.DocumentSelector = ['c', 'cpp'].map((language) => ({
  scheme: 'file',
  language,
}));

export function activateBoundary(context: vscode.ExtensionContext): void {
  const { languages } = vscode;
  registerCommand(context, 'pintos.goToHandler', goToHandler);
  whileTreesExist(context, () => [
    languages.registerCodeLensProvider(C_FILES, { provideCodeLenses }),
    languages.registerHoverProvider(C_FILES, { provideHover: forCall(describe) }),
    languages.registerDefinitionProvider(C_FILES, {
      provideDefinition: forCall(({ root, call, isWrapper }) =>
        isWrapper ? locationOf(findWrapper(root, call.name)) : undefined,
      ),
    }),
    languages.registerImplementationProvider(C_FILES, {
      provideImplementation: forCall(({ root, call }) =>
        locationOf(findHandler(root, call.constant)),
      ),
    }),
  ]);
}

function forCall<Answer>(
  answer: (call: NamedCall) => Answer,
): (document: vscode.TextDocument, position: vscode.Position) => Answer | undefined {
  return (document, position) => {
    const call = callAt(document, position);
    return call && answer(call);
  };
}

function describe({ root, call }: NamedCall): vscode.Hover {
  const text = `System call ${call.number} in this tree (${call.constant}). ${ruleOf(call.name) ?? ''}`;
  const link = {
    title: "Go to the kernel's handler",
    command: 'pintos.goToHandler',
    arguments: [root, call.name],
  };
  return new vscode.Hover(withLink([asMarkdown(text)], link));
}

/** From the palette it takes the call under the cursor, or asks. */
async function goToHandler(tree?: string, name?: string): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const root = tree ?? (await currentTree());
  if (!root) return;
  const table = readSyscallTable(root);
  const chosen =
    name ??
    (editor && callAt(editor.document, editor.selection.active)?.call.name) ??
    (await vscode.window.showQuickPick(table.calls.map((call) => call.name)));
  const call = chosen === undefined ? undefined : table.byName(chosen);
  if (!call) return;
  const place = findHandler(root, call.constant);
  if (!place) {
    throw new UserError(`This kernel has no syscall_handler; look for it in userprog/syscall.c.`);
  }
  await vscode.window.showTextDocument(vscode.Uri.file(place.file), { selection: rangeOf(place) });
  if (!place.handled) {
    void vscode.window.showInformationMessage(
      `The kernel does not mention ${call.constant} yet. Every system call arrives here.`,
    );
  }
}
