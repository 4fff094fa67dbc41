import type { Finding } from '../../pintos/build/build-result';
import { acceptedFixes, acceptFixes, describeFixes } from '../../pintos/build/fixes';
import { chooseProject } from '../workspace/project';

/** A way out of a failed build that takes one click and edits none of the user's files. */
export interface Offer {
  title: string;
  accept(): void;
}

export function offerFor(root: string, findings: Finding[]): Offer | undefined {
  const tried = acceptedFixes(root);
  const fixes = findings.flatMap(({ fix }) => (fix && !tried.includes(fix) ? [fix] : []));
  const project = findings.find((finding) => finding.project)?.project;
  if (fixes.length === 0 && !project) return undefined;
  const flags = fixes.length > 0 ? `with ${describeFixes(fixes)}` : undefined;
  return {
    title: ['Build', project, flags].filter(Boolean).join(' '),
    accept: () => {
      if (fixes.length > 0) acceptFixes(root, fixes);
      if (project) chooseProject(root, project);
    },
  };
}
