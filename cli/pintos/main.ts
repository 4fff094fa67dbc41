// `make check` starts this once for each test, so whatever only some runs need is imported late.
import { relative } from 'node:path';
import { Boot } from '../../pintos/boot/boot';
import type { BootPlan } from '../../pintos/boot/boot-plan';
import { type Launch, parseLaunch } from '../../pintos/boot/launch';
import { print, runCommand, tell } from '../command-io';
import { HELP } from './help';
import { reportOutcome } from './report';
import { runSession } from './session';
import { expectShortRun } from './short-run';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

async function main(args: string[]): Promise<number> {
  const launch = args.length > 0 ? parseLaunch(args, process.cwd()) : undefined;
  if (!launch || launch.options.help) {
    print(HELP);
    return 0;
  }
  const { plan, options, warnings } = launch;
  if (options.gdb && plan.timeoutSeconds !== undefined) {
    warnings.push('disabling timeout with --gdb');
    plan.timeoutSeconds = undefined;
  }
  if (!options.serial && plan.killOnFailure) {
    warnings.push('enabling serial port for -k or --kill-on-failure');
    options.serial = true;
  }
  for (const warning of warnings) tell(`warning: ${warning}`);
  const boot = new Boot(plan);
  for (const { source } of plan.puts) {
    if ('file' in source) tell(`Copying ${shown(source.file)} to scratch partition...`);
  }
  return onlyMakesDisk(plan) ? 0 : run(boot, launch);
}

function onlyMakesDisk({ makeDisk, kernelArgs, puts, gets }: BootPlan): boolean {
  return makeDisk !== undefined && kernelArgs.length + puts.length + gets.length === 0;
}

async function run(boot: Boot, { options }: Launch): Promise<number> {
  let caught: NodeJS.Signals | undefined;
  const cancel = new AbortController();
  const stop = (signal?: NodeJS.Signals): void => {
    caught = signal;
    cancel.abort();
  };
  for (const signal of SIGNALS) process.once(signal, () => stop(signal));
  const outcome = await expectShortRun(() =>
    runSession(boot, options, { signal: cancel.signal, stop }),
  );
  const status = reportOutcome(outcome, boot, options);
  if (!caught) fetchFiles(boot);
  boot.close();
  if (caught) {
    // Dying of the signal is what tells make and the shell to stop too.
    process.removeAllListeners(caught);
    process.kill(process.pid, caught);
  }
  return status;
}

function fetchFiles(boot: Boot): void {
  for (const { name, to, error } of boot.fetchFiles()) {
    tell(error ? `getting ${name} failed (${error})` : `Copied ${name} out to ${shown(to)}.`);
  }
}

function shown(path: string): string {
  return relative(process.cwd(), path);
}

runCommand('pintos', main);
