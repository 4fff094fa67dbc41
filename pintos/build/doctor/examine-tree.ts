import { cpSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { refuseUnsupportedTree } from '../../tree/kernel-build';
import { build } from '../build';
import type { BuildResult, Finding } from '../build-result';
import { acceptedFixes, describeFixes, type FixName } from '../fixes';
import { listPrograms } from '../programs';
import { withScratchFolder } from '../scratch-folder';
import { findToolchain } from '../toolchain';
import { examineLineEndings } from './line-endings';
import { describeMissingTool } from './missing-tool';

/** Disks can be large, and a trial build needs none. */
const NOT_COPIED = /^(\.git|node_modules|.*\.dsk)$/;

export interface Examination {
  root: string;
  /** The project that was tried last: a finding may have led to another than was asked for. */
  project: string;
  compiler?: string;
  /** The flags that the user has accepted for this tree. */
  flags: string;
  findings: Finding[];
  /** Why the build fails even with all that the findings offer. */
  failure?: string;
}

/** Finds all that keeps a tree from building, by building a copy and mending it step by step. */
export async function examineTree(
  root: string,
  project: string,
  signal?: AbortSignal,
): Promise<Examination> {
  refuseUnsupportedTree(root);
  const flags = describeFixes(acceptedFixes(root));
  const examination: Examination = { root, project, flags, findings: examineLineEndings(root) };
  const toolchain = await findToolchain(root);
  if ('missing' in toolchain) {
    examination.findings.unshift(describeMissingTool(toolchain));
    return examination;
  }
  examination.compiler = toolchain.compiler;
  await withScratchFolder(async (copy) => {
    cpSync(realpathSync(root), copy, {
      recursive: true,
      preserveTimestamps: true,
      filter: (path) => !NOT_COPIED.test(basename(path)),
    });
    await tryBuilds(examination, copy, signal);
  });
  return examination;
}

async function tryBuilds(
  examination: Examination,
  copy: string,
  signal?: AbortSignal,
): Promise<void> {
  const fixes: FixName[] = acceptedFixes(examination.root);
  const isNew = ({ kind }: Finding): boolean => !examination.findings.some((f) => f.kind === kind);
  /** Returns why the last build failed, unless a finding explains that. */
  const mend = async (tests: boolean): Promise<string | undefined> => {
    let result: BuildResult;
    let news: Finding[];
    do {
      const kernel = join(copy, examination.project, 'build');
      // One program shows what the linker does to all of them.
      const programs = examination.project === 'threads' ? [] : listPrograms(copy).slice(0, 1);
      result = await build({ kernel, programs, tests, fixes, signal });
      news = result.findings.filter(isNew);
      for (const finding of news) {
        examination.findings.push(finding);
        if (finding.fix) fixes.push(finding.fix);
        examination.project = finding.project ?? examination.project;
      }
    } while (news.some(({ fix, project }) => fix ?? project));
    const isUnexplained = result.outcome === 'failed' && news.length === 0;
    return isUnexplained ? result.message.replaceAll(copy, examination.root) : undefined;
  };
  examination.failure = await mend(false);
  // The course's tests may need a flag that nothing else does. Other errors in them are for a
  // later lab, and do not keep F5 from working.
  if (!examination.failure) await mend(true);
}

export function formatExamination(examination: Examination): string {
  const { root, project, compiler, flags, findings, failure } = examination;
  const lines = [
    `Tree:     ${root}`,
    `Project:  ${project}`,
    `Compiler: ${compiler ?? 'none'}`,
    ...(flags ? [`Flags:    ${flags}`] : []),
    '',
    ...findings.flatMap(({ cause, remedy }) => [`- ${cause}`, `  ${remedy}`]),
    ...(failure ? [`- ${failure}`] : []),
    ...(failure || findings.length > 0 ? [] : ['Nothing is missing: this tree builds.']),
  ];
  return `${lines.join('\n')}\n`;
}
