import type * as vscode from 'vscode';
import { activateBoundary } from './boundary/activate';
import { activateBuild } from './build/activate';
import { activateCourseTests } from './course-tests/activate';
import { activateDebug } from './debug/activate';
import { activateDiagnoses } from './diagnoses/activate';
import { activateDisks } from './disks/activate';
import { activateExplore } from './explore/activate';
import { activateFileTypes } from './file-types/activate';
import { activateGuide } from './guide/activate';
import { activateLabCheck } from './lab-check/activate';
import { activateLanguage } from './language/activate';
import { activatePanicLinks } from './panic-links/activate';
import { activatePicture } from './picture/activate';
import { activateSample } from './sample/activate';
import { activateTerminalPath } from './terminal-path/activate';
import { activateTrace } from './trace/activate';
import { activateWorkspace } from './workspace/activate';

export function activate(context: vscode.ExtensionContext): void {
  activateBoundary(context);
  activateBuild(context);
  activateCourseTests(context);
  activateDebug(context);
  activateDiagnoses(context);
  activateDisks(context);
  activateExplore(context);
  activateFileTypes(context);
  activateGuide(context);
  activateLabCheck(context);
  activateLanguage(context);
  activatePanicLinks(context);
  activatePicture(context);
  activateSample(context);
  activateTerminalPath(context);
  activateTrace(context);
  activateWorkspace(context);
}
