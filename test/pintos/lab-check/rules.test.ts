import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import type { RuleJob, RuleResult } from '../../../pintos/lab-check/lab-check';
import { RULES } from '../../../pintos/lab-check/rules/all-rules';
import { runInWorkers } from '../../../pintos/worker-pool';
import { NO_COMPILER } from '../../support/sample-variant';
import { kernelThatBreaks, MISTAKES } from './broken-rules';

let results: Promise<RuleResult[]> | undefined;

async function checkEachBrokenKernel() {
  const jobs: RuleJob[] = [];
  for (const { id } of RULES) jobs.push({ id, buildFolder: await kernelThatBreaks(id) });
  const found: RuleResult[] = [];
  await runInWorkers<RuleJob, RuleResult>('lab-check', jobs, {
    workers: 1,
    onResult: (result) => found.push(result),
  });
  return found;
}

describe('a sample that breaks one rule is caught', { skip: NO_COMPILER }, () => {
  for (const [index, { id, text }] of RULES.entries()) {
    it(`${id}: ${text}`, async () => {
      const { status, message } = (await (results ??= checkEachBrokenKernel()))[index];
      assert.match(message, MISTAKES[id][1]);
      assert.equal(status, 'fail');
    });
  }
});
