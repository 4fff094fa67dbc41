import * as vscode from 'vscode';
import { count } from '../../pintos/diagnoses/wording';
import type { OutcomeGroup } from '../../pintos/explore/outcome-groups';

export const DEBUG_SEED = 'pintos.debugSeed';
const MAX_SEEDS_LISTED = 100;

/** A group, or one of its seeds. */
export type OutcomeNode = OutcomeGroup | { seeds: [number] };

/** The outcomes of the newest search. A click on a seed debugs it. */
export class OutcomeTree implements vscode.TreeDataProvider<OutcomeNode> {
  private groups: OutcomeGroup[] = [];
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;

  show(groups: OutcomeGroup[]): void {
    this.groups = groups.toSorted((a, b) => Number(b.failed) - Number(a.failed));
    this.changes.fire();
  }

  getChildren(node?: OutcomeNode): OutcomeNode[] {
    if (!node) return this.groups;
    return node.seeds.slice(0, MAX_SEEDS_LISTED).map((seed) => ({ seeds: [seed] }));
  }

  getTreeItem(node: OutcomeNode): vscode.TreeItem {
    if (!('outcome' in node)) {
      const command = { command: DEBUG_SEED, title: 'Debug This Seed', arguments: [node] };
      const iconPath = new vscode.ThemeIcon('debug-alt');
      return { label: `Seed ${node.seeds[0]}`, tooltip: command.title, iconPath, command };
    }
    const { outcome, seeds, failed, details } = node;
    const color = new vscode.ThemeColor(failed ? 'testing.iconFailed' : 'testing.iconPassed');
    return {
      id: outcome,
      label: `${count(seeds.length, 'run')}: ${outcome}`,
      tooltip: [outcome, ...details].join('\n\n'),
      iconPath: new vscode.ThemeIcon(failed ? 'error' : 'pass', color),
      collapsibleState: vscode.TreeItemCollapsibleState.Collapsed,
      contextValue: 'outcome',
    };
  }
}
