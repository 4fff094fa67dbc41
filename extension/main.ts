import type * as vscode from 'vscode';
import { activateBuild } from './build/activate';
import { activateDebug } from './debug/activate';
import { activateDisks } from './disks/activate';
import { activateLabCheck } from './lab-check/activate';
import { activateSample } from './sample/activate';
import { activateTerminalPath } from './terminal-path/activate';
import { activateWorkspace } from './workspace/activate';

export function activate(context: vscode.ExtensionContext): void {
  activateBuild(context);
  activateDebug(context);
  activateDisks(context);
  activateLabCheck(context);
  activateSample(context);
  activateTerminalPath(context);
  activateWorkspace(context);
}
