import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { type CourseTest, listCourseTests } from '../../pintos/tree/course-tests';
import { type Project, projectFor, projectsOf } from '../../pintos/tree/tree';
import { messageOf } from '../../pintos/user-error';
import { chosenProject } from '../workspace/project';
import { workspaceTrees } from '../workspace/trees';

/** The tests of one tree's current project. */
export interface Suite {
  root: string;
  project: Project;
  tests: CourseTest[];
  /** By the test's name. */
  items: Map<string, vscode.TestItem>;
}

/** The Testing view's items: a project, its groups, and their tests. */
export class TestItems {
  private suites: Suite[] = [];
  private latest = Promise.resolve();

  constructor(private readonly controller: vscode.TestController) {}

  refresh(): Promise<void> {
    return (this.latest = this.latest.then(() => this.discover()));
  }

  /** The suites that a request touches, with only the items that it asks for. */
  chosenBy({ include, exclude = [] }: vscode.TestRunRequest): Suite[] {
    const isUnder = (
      item: vscode.TestItem | undefined,
      tops: readonly vscode.TestItem[],
    ): boolean =>
      item !== undefined && (tops.some(({ id }) => id === item.id) || isUnder(item.parent, tops));
    const isChosen = ([, item]: [string, vscode.TestItem]): boolean =>
      (!include || isUnder(item, include)) && !isUnder(item, exclude);
    return this.suites
      .map((suite) => ({ ...suite, items: new Map([...suite.items].filter(isChosen)) }))
      .filter(({ items }) => items.size > 0);
  }

  private async discover(): Promise<void> {
    // Reading a Makefile runs it.
    const roots = vscode.workspace.isTrusted ? workspaceTrees() : [];
    const suites: Suite[] = [];
    const tops: vscode.TestItem[] = [];
    for (const root of roots.filter((each) => projectsOf(each).length > 0)) {
      const project = chosenProject(root) ?? projectFor(root);
      const top = this.controller.createTestItem(project.folder, `Course tests: ${project.name}`);
      if (roots.length > 1) top.description = vscode.workspace.asRelativePath(root);
      tops.push(top);
      try {
        const tests = await listCourseTests(project.buildFolder);
        const items = new Map(tests.map((test) => [test.name, this.addTest(top, test)]));
        suites.push({ root, project, tests, items });
      } catch (error) {
        top.error = messageOf(error);
      }
    }
    this.suites = suites;
    this.controller.items.replace(tops);
  }

  private addTest(top: vscode.TestItem, { name, group, checker }: CourseTest): vscode.TestItem {
    const groupId = `${top.id}:${group}`;
    const parent =
      top.children.get(groupId) ??
      this.controller.createTestItem(groupId, group.replace(/^tests\//, ''));
    top.children.add(parent);
    const source = checker.replace(/\.ck$/, '.c');
    const uri = vscode.Uri.file(existsSync(source) ? source : checker);
    const item = this.controller.createTestItem(`${top.id}:${name}`, posix.basename(name), uri);
    item.range = new vscode.Range(0, 0, 0, 0);
    parent.children.add(item);
    return item;
  }
}
