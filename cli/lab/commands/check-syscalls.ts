import type { Command } from 'commander';
import type { RuleResult } from '../../../pintos/lab-check/lab-check';
import { UsageError } from '../../../pintos/user-error';

interface Options {
  json?: boolean;
  call?: string[];
}

const LABELS = { pass: 'pass', fail: 'FAIL', skipped: 'skip' };
const CALL_WIDTH = 'filesize'.length;

export function addCheckSyscallsCommand(program: Command): void {
  program
    .command('check-syscalls')
    .description('try a built kernel against every rule of the system call lab')
    .argument('[tree]', 'a Pintos tree, or one of its project or build folders', '.')
    .option('--call <names...>', 'check only these calls')
    .option('--json', 'print the results as JSON')
    .action(checkSyscalls);
}

async function checkSyscalls(tree: string, options: Options): Promise<void> {
  const { chooseBuild, newerSource } = await import('../../../pintos/lab-check/choose-build');
  const { LabCheck } = await import('../../../pintos/lab-check/lab-check');
  const { CALLS, RULES } = await import('../../../pintos/lab-check/rules/all-rules');
  const { callOf } = await import('../../../pintos/lab-check/rules/rule');

  const calls = options.call ?? CALLS;
  const unknown = calls.find((call) => !CALLS.includes(call));
  if (unknown !== undefined) {
    throw new UsageError(`The lab has no call ${unknown}; choose among ${CALLS.join(', ')}.`);
  }
  const build = chooseBuild(tree);
  const newer = newerSource(build);
  if (newer) console.error(`pintos-lab: ${newer} is newer than the kernel, so run make first.`);

  const check = new LabCheck(build);
  const results: RuleResult[] = [];
  for (const { id } of RULES.filter((rule) => calls.includes(callOf(rule.id)))) {
    const result = check.resultOf(id);
    results.push(result);
    if (!options.json) console.log(describe(result));
  }
  console.log(options.json ? toJson(results) : summarize(results));
  if (results.some(({ status }) => status === 'fail')) process.exitCode = 1;
}

function describe({ status, call, rule, message }: RuleResult): string {
  const head = `${LABELS[status]}  ${call.padEnd(CALL_WIDTH)}  `;
  return status === 'pass' ? head + rule : `${head}${rule}\n${' '.repeat(head.length)}${message}`;
}

function summarize(results: RuleResult[]): string {
  const count = (wanted: string): number =>
    results.filter(({ status }) => status === wanted).length;
  return `\n${count('pass')} passed, ${count('fail')} failed, ${count('skipped')} skipped.`;
}

function toJson(results: RuleResult[]): string {
  return JSON.stringify(results, ['call', 'rule', 'status', 'message'], 2);
}
