import { join } from 'node:path';
import * as vscode from 'vscode';
import { CALLS, RULES } from '../../pintos/lab-check/rules/all-rules';
import { callOf } from '../../pintos/lab-check/rules/rule';
import { projectsOf } from '../../pintos/tree/tree';
import { UserError } from '../../pintos/user-error';
import { workspaceTrees } from '../workspace/trees';

/** The Testing view's items: a tree, its calls, and their rules. A tree's id is its root. */
export class RuleItems {
  constructor(private readonly controller: vscode.TestController) {}

  refresh(): void {
    const roots = workspaceTrees().filter((root) =>
      projectsOf(root).some(({ name }) => name === 'userprog'),
    );
    const trees = roots.map((root) => this.controller.items.get(root) ?? this.treeItem(root));
    for (const tree of trees) {
      tree.description = roots.length > 1 ? vscode.workspace.asRelativePath(tree.id) : undefined;
    }
    this.controller.items.replace(trees);
  }

  ofTree(root: string): vscode.TestItem {
    const item = this.controller.items.get(root);
    if (!item)
      throw new UserError(`${root} has no userprog folder, so it has no system calls to check.`);
    return item;
  }

  /** None if the id is from the results of another version. */
  ofRule(root: string, id: string): vscode.TestItem[] {
    return [...this.ofTree(root).children].flatMap(([, call]) => call.children.get(id) ?? []);
  }

  /** The rules that a request asks for, by the root of their tree. */
  rulesOf({ include, exclude = [] }: vscode.TestRunRequest): Map<string, vscode.TestItem[]> {
    const rules = new Map<string, vscode.TestItem[]>();
    const visit = (item: vscode.TestItem): void => {
      if (exclude.includes(item)) return;
      const root = item.parent?.parent?.id;
      if (root === undefined) item.children.forEach(visit);
      else rules.set(root, [...(rules.get(root) ?? []), item]);
    };
    (include ?? this.controller.items).forEach((item) => visit(item));
    return rules;
  }

  private treeItem(root: string): vscode.TestItem {
    // The editor shows a failure on a click only for an item that has a file.
    const handler = vscode.Uri.file(join(root, 'userprog', 'syscall.c'));
    const item = (id: string, label: string, children: vscode.TestItem[]): vscode.TestItem => {
      const made = this.controller.createTestItem(id, label, handler);
      for (const [index, child] of children.entries()) {
        child.sortText = String(index).padStart(2, '0');
      }
      made.children.replace(children);
      return made;
    };
    const calls = CALLS.map((call) => {
      const rules = RULES.filter(({ id }) => callOf(id) === call);
      return item(
        call,
        call,
        rules.map(({ id, text }) => item(id, text, [])),
      );
    });
    return item(root, 'System call lab', calls);
  }
}
