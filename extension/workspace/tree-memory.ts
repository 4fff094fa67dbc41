import * as vscode from 'vscode';

let state: vscode.Memento | undefined;

export function keepChoicesIn(memento: vscode.Memento): void {
  state = memento;
}

/** A choice that the user made for each tree, kept with the workspace and not in its files. */
export class TreeMemory<T> {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange: vscode.Event<void> = this.changes.event;

  constructor(private readonly name: string) {}

  get(root: string): T | undefined {
    return state?.get<T>(`${this.name}:${root}`);
  }

  set(root: string, value: T | undefined): void {
    void state?.update(`${this.name}:${root}`, value);
    this.changes.fire();
  }
}
