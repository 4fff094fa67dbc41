import { Pacer } from '../../emulator/pacer';
import type { Boot } from '../../pintos/boot/boot';
import type { Ending, Outcome } from '../../pintos/boot/ending';
import type { LauncherOptions } from '../../pintos/boot/launch';
import { SupervisedRun } from '../../pintos/boot/supervised-run';
import { print, tell } from '../command-io';
import { ConsoleInput } from './console-input';
import type { ScreenConsole } from './screen-console';

export interface Cancellation {
  signal: AbortSignal;
  /** With a signal, the process dies of it once the terminal and the disks are in order. */
  stop(signal?: NodeJS.Signals): void;
}

/** Piped input is typed at this guest time. A run that is over by then never waits for a pipe. */
const SCRIPT_AT_SECONDS = 1;
const INPUT_POLL_MS = 50;

const warn = (sentence: string): void => tell(`warning: ${sentence}`);

/** One run, joined to this process's terminal or pipes. */
export async function runSession(
  boot: Boot,
  options: LauncherOptions,
  cancellation: Cancellation,
): Promise<Outcome> {
  const { machine } = boot;
  const screen = options.serial
    ? undefined
    : new (await import('./screen-console')).ScreenConsole(machine);
  const reports =
    options.traceSyscalls || options.diagnose
      ? (await import('../../pintos/diagnoses/run-observers')).observeRun(boot, options, warn)
      : undefined;
  const run = new SupervisedRun(boot, screen ? undefined : print);
  const input = new ConsoleInput(
    (bytes) => (screen ?? machine).type(bytes),
    (signal) => cancellation.stop(signal),
  );
  let ending: Ending;
  try {
    const drive = options.gdb ? runForGdb : runFreely;
    ending = await drive({ boot, options, run, input, screen }, cancellation.signal);
  } finally {
    input.close();
    screen?.close();
  }
  const outcome = run.outcome(ending);
  reports?.finish(outcome);
  return outcome;
}

interface Session {
  boot: Boot;
  options: LauncherOptions;
  run: SupervisedRun;
  input: ConsoleInput;
  screen?: ScreenConsole;
}

async function runForGdb(session: Session, signal: AbortSignal): Promise<Ending> {
  const { boot, options, run, input, screen } = session;
  const { runUnderGdb } = await import('./gdb-session');
  await input.open();
  const show = (): void => {
    run.flush();
    screen?.repaint();
  };
  return runUnderGdb(boot.machine, options.gdbPort, { show, signal });
}

async function runFreely(session: Session, signal: AbortSignal): Promise<Ending> {
  const { boot, options, run, input, screen } = session;
  const { clock } = boot.machine;
  const scriptTime = input.isTerminal ? 0 : SCRIPT_AT_SECONDS * clock.hz;
  const hasTimeLimit = boot.plan.timeoutSeconds !== undefined;
  let pacer: Pacer | undefined;
  let isOpen = false;
  let isAbandoned = false;
  let ending: Ending | undefined;
  while (!signal.aborted) {
    if (!isOpen && (ending || clock.now >= scriptTime)) {
      await input.open();
      [isOpen, ending] = [true, undefined];
    }
    if (ending && !input.isLive) return ending;
    const isPaced = options.realtime || input.isLive;
    // Such a kernel runs for ever, as under QEMU, but must not keep the host busy.
    if (!isPaced && !isAbandoned && run.isIdleForGood) {
      tell(
        'pintos: The kernel is idle. Ctrl-C ends the run; the kernel’s -q powers off when done.',
      );
      isAbandoned = true;
    }
    if (isPaced || isAbandoned) pacer ??= new Pacer(clock, () => performance.now());
    else pacer = undefined;
    if (run.isBooting) pacer?.reset();
    ending = run.advance(pacer?.horizon());
    if (ending && (ending.kind !== 'waiting' || (isOpen && hasTimeLimit))) return ending;
    screen?.repaint();
    const delay = ending ? INPUT_POLL_MS : pacer && !run.isBooting ? pacer.delayMs() : 0;
    await new Promise((resume) => (delay > 0 ? setTimeout(resume, delay) : setImmediate(resume)));
  }
  return { kind: 'cancelled' };
}
