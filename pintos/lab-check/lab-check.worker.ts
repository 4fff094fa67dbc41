import { openKernelBuild } from '../tree/kernel-build';
import { serveJobs } from '../worker-pool';
import { LabCheck, type RuleJob, type RuleResult } from './lab-check';

let last: { buildFolder: string; check: LabCheck } | undefined;

serveJobs<RuleJob, RuleResult>(async ({ buildFolder, id }) => {
  if (last?.buildFolder !== buildFolder) {
    last = { buildFolder, check: new LabCheck(openKernelBuild(buildFolder)) };
  }
  return last.check.resultOf(id);
});
