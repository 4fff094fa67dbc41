// Languages are given file by file, since a pattern in the manifest would claim files everywhere.
import * as vscode from 'vscode';
import { treeOfFile } from '../workspace/trees';
import { whileTreesExist } from '../workspace/while-trees-exist';

const LANGUAGES: [RegExp, string][] = [
  [/\.lds(\.[sS])?$/, 'pintos-linker-script'],
  [/\.S$/, 'pintos-asm'],
  [/\.(output|result|errors)$|\/build\/results$/, 'pintos-output'],
  [/\.ck$/, 'perl'],
  [/\/Make(file)?\.\w+$/, 'makefile'],
];

export function activateFileTypes(context: vscode.ExtensionContext): void {
  whileTreesExist(context, () => {
    // A change of language opens the document again, and the user's own choice must stand.
    const seen = new WeakSet<vscode.TextDocument>();
    const recognise = (document: vscode.TextDocument): void => {
      if (seen.has(document)) return;
      seen.add(document);
      if (document.languageId !== 'plaintext' || !treeOfFile(document.fileName)) return;
      const language = LANGUAGES.find(([pattern]) => pattern.test(document.uri.path))?.[1];
      if (language) void vscode.languages.setTextDocumentLanguage(document, language);
    };
    vscode.workspace.textDocuments.forEach(recognise);
    return [vscode.workspace.onDidOpenTextDocument(recognise)];
  });
}
