import { join } from 'node:path';
import * as vscode from 'vscode';
import { clean } from '../../pintos/build/clean';
import { projectsOf } from '../../pintos/tree/tree';
import { messageOf } from '../../pintos/user-error';
import { requireTrust } from '../workspace/commands';
import { currentBuildFolder } from '../workspace/project';
import { forTerminal } from '../workspace/terminal-text';
import { currentTree, workspaceTrees } from '../workspace/trees';
import { buildInEditor } from './run-build';

interface Definition extends vscode.TaskDefinition {
  task: 'build' | 'clean';
  project?: string;
}

export const taskProvider: vscode.TaskProvider = {
  provideTasks: () =>
    workspaceTrees().length === 0
      ? []
      : (['build', 'clean'] as const).map((task) => createTask({ type: 'pintos', task })),
  resolveTask: ({ definition, scope }) => createTask(definition as Definition, scope),
};

function createTask(
  definition: Definition,
  scope: vscode.Task['scope'] = vscode.TaskScope.Workspace,
): vscode.Task {
  const name = [definition.task, definition.project].filter(Boolean).join(' ');
  const execution = new vscode.CustomExecution(() => Promise.resolve(new TaskTerminal(definition)));
  // The empty matcher list keeps the editor from asking: the build fills Problems itself.
  const task = new vscode.Task(definition, scope, name, 'pintos', execution, []);
  task.group = definition.task === 'build' ? vscode.TaskGroup.Build : vscode.TaskGroup.Clean;
  return task;
}

class TaskTerminal implements vscode.Pseudoterminal {
  private readonly writes = new vscode.EventEmitter<string>();
  private readonly closes = new vscode.EventEmitter<number>();
  private readonly cancel = new AbortController();
  readonly onDidWrite = this.writes.event;
  readonly onDidClose = this.closes.event;

  constructor(private readonly definition: Definition) {}

  open(): void {
    void this.run()
      .catch((error: unknown) => {
        this.write(`${messageOf(error)}\n`);
        return false;
      })
      .then((succeeded) => this.closes.fire(succeeded ? 0 : 1));
  }

  handleInput(text: string): void {
    if (text === '\x03') this.close();
  }

  close(): void {
    this.cancel.abort();
  }

  private readonly write = (text: string): void => this.writes.fire(forTerminal(text));

  private async run(): Promise<boolean> {
    requireTrust();
    const root = await currentTree();
    if (!root) return false;
    const { task, project } = this.definition;
    if (project && !projectsOf(root).some(({ name }) => name === project)) {
      this.write(`This tree has no project "${project}". Correct the task in tasks.json.\n`);
      return false;
    }
    const kernel = project ? join(root, project, 'build') : currentBuildFolder(root);
    const options = { onOutput: this.write, signal: this.cancel.signal };
    if (task === 'clean') return clean(kernel, options);
    const result = await buildInEditor({ kernel, examples: true, ...options });
    this.write(`${result?.message || (result ? 'Built.' : 'Cancelled.')}\n`);
    return result?.outcome === 'built';
  }
}
