import * as vscode from 'vscode';
import type { SourcePlace, TextPlace } from '../../pintos/language/call-places';
import { sideOf } from '../../pintos/language/sides';
import { readSyscallTable } from '../../pintos/syscalls/read-table';
import type { SyscallSignature } from '../../pintos/syscalls/syscall-table';
import { treeOfFile } from '../workspace/trees';

export interface NamedCall {
  root: string;
  call: SyscallSignature;
  /** Whether it is named by its wrapper, and not by its `SYS_` constant. */
  isWrapper: boolean;
}

/** In the kernel only the constant counts: its own `write` or `exit` is another function. */
export function callAt(
  document: vscode.TextDocument,
  position: vscode.Position,
): NamedCall | undefined {
  const root = treeOfFile(document.fileName);
  const range = document.getWordRangeAtPosition(position, /\w+/);
  if (!root || !range) return undefined;
  const word = document.getText(range);
  const isWrapper = !word.startsWith('SYS_');
  const isCalled = /^\s*\(/.test(document.lineAt(position).text.slice(range.end.character));
  if (isWrapper && (!isCalled || sideOf(root, document.fileName) !== 'user')) return undefined;
  const call = readSyscallTable(root).byName(word);
  return call && { root, call, isWrapper };
}

export function rangeOf({ line, column, length }: TextPlace): vscode.Range {
  return new vscode.Range(line, column, line, column + length);
}

export function locationOf(place: SourcePlace | undefined): vscode.Location | undefined {
  return place && new vscode.Location(vscode.Uri.file(place.file), rangeOf(place));
}
