import type * as vscode from 'vscode';
import { activateBuild } from './build/activate';
import { activateDebug } from './debug/activate';
import { activateDiagnoses } from './diagnoses/activate';
import { activateDisks } from './disks/activate';
import { activateExplore } from './explore/activate';
import { activateLabCheck } from './lab-check/activate';
import { activatePanicLinks } from './panic-links/activate';
import { activatePicture } from './picture/activate';
import { activateSample } from './sample/activate';
import { activateTerminalPath } from './terminal-path/activate';
import { activateTrace } from './trace/activate';
import { activateWorkspace } from './workspace/activate';

export function activate(context: vscode.ExtensionContext): void {
  activateBuild(context);
  activateDebug(context);
  activateDiagnoses(context);
  activateDisks(context);
  activateExplore(context);
  activateLabCheck(context);
  activatePanicLinks(context);
  activatePicture(context);
  activateSample(context);
  activateTerminalPath(context);
  activateTrace(context);
  activateWorkspace(context);
}
