import type * as vscode from 'vscode';
import type { CompileCommand } from '../../pintos/language/compile-commands';

/** The flags of each tree's files, by the tree's root. */
export type TreeFlags = Map<string, CompileCommand[]>;

/** Whatever gives this editor its C language features. */
export interface CServer extends vscode.Disposable {
  configure(flags: TreeFlags): Promise<void>;
}
