import * as vscode from 'vscode';
import { onMakefileChange } from '../workspace/on-makefile-change';
import { whileTreesExist } from '../workspace/while-trees-exist';
import { TestItems } from './test-items';
import { TestRunner } from './test-runner';

export function activateCourseTests(context: vscode.ExtensionContext): void {
  whileTreesExist(context, () => {
    const controller = vscode.tests.createTestController(
      'pintos.courseTests',
      'Pintos Course Tests',
    );
    const items = new TestItems(controller);
    const runner = new TestRunner(controller, items);
    const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
    const run = runner.run.bind(runner);
    controller.createRunProfile('Run', Run, run, true);
    controller.createRunProfile('Debug', Debug, (request) => runner.debug(request), true);
    const coverage = controller.createRunProfile('Kernel coverage', Coverage, run, true);
    coverage.loadDetailedCoverage = async (_run, file) => runner.linesOf(file);
    controller.refreshHandler = () => items.refresh();
    void items.refresh();
    return [controller, onMakefileChange(() => void items.refresh(), '**/*.ck')];
  });
}
