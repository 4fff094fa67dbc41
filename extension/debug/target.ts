import { existsSync } from 'node:fs';
import { basename, dirname, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { listPrograms, programOfSource } from '../../pintos/build/programs';
import { listCourseTests } from '../../pintos/tree/course-tests';
import { requireTrust } from '../workspace/commands';
import { currentProject } from '../workspace/project';
import { TreeMemory } from '../workspace/tree-memory';
import { activeFile } from '../workspace/trees';

/** What F5 runs, as launch attributes. With neither, the kernel only boots. */
export interface Target {
  program?: string;
  test?: string;
}

interface TargetItem extends vscode.QuickPickItem {
  target?: Target;
}

export const lastTarget = new TreeMemory<Target>('target');

/** The file that was open when the user chose something else to run. The choice wins over it. */
let passedOver: string | undefined;

function openFile(): string | undefined {
  if (activeFile() !== passedOver) passedOver = undefined;
  return passedOver ? undefined : activeFile();
}

export function nameOf({ program, test }: Target): string {
  return basename(program ?? test ?? 'kernel only');
}

/** The open program or course test, or else what ran last. */
export function evidentTarget(root: string, file = openFile()): Target | undefined {
  const runsPrograms = currentProject(root).name !== 'threads';
  const programs = runsPrograms ? listPrograms(root) : [];
  const stillRuns = ({ program }: Target): boolean => !program || programs.includes(program);
  return [file ? targetOfFile(root, file) : undefined, lastTarget.get(root)].find(
    (target) => target && stillRuns(target),
  );
}

function targetOfFile(root: string, file: string): Target | undefined {
  const [path] = relative(root, file).split(/\.ck?$/);
  if (path.startsWith(`tests${sep}`) && existsSync(file.replace(/\.ck?$/, '') + '.ck')) {
    return { test: path.replaceAll(sep, '/') };
  }
  return dirname(path) === 'examples' ? { program: programOfSource(file) } : undefined;
}

export async function askForTarget(root: string): Promise<Target | undefined> {
  const programs = currentProject(root).name === 'threads' ? [] : listPrograms(root);
  const items: TargetItem[] = [
    ...programs.map((program) => ({
      label: basename(program),
      description: 'examples',
      target: { program },
    })),
    { label: '', kind: vscode.QuickPickItemKind.Separator },
    { label: 'A course test…' },
    { label: 'Only boot the kernel', target: {} },
  ];
  const picked = await vscode.window.showQuickPick(items, {
    title: 'What should Pintos run?',
    placeHolder: 'F5 remembers your choice. Change it in the status bar.',
  });
  const target = picked && (picked.target ?? (await askForTest(root)));
  if (!target) return undefined;
  passedOver = activeFile();
  lastTarget.set(root, target);
  return target;
}

async function askForTest(root: string): Promise<Target | undefined> {
  requireTrust();
  const tests = await listCourseTests(currentProject(root).buildFolder);
  const names = tests.map(({ name }) => name);
  const test = await vscode.window.showQuickPick(names, { title: 'Which course test?' });
  return test ? { test } : undefined;
}
