import { Boot } from './boot';
import type { BootPlan } from './boot-plan';
import type { Ending, Outcome } from './ending';
import { SupervisedRun } from './supervised-run';

export { checkerTrailer, type Ending, type Outcome } from './ending';

export interface Attachment {
  /** Called when the run has ended, while the disks are still open. */
  finish?(outcome: Outcome): void;
}

export interface BatchOptions {
  /** Typed at the console once the guest can take it. */
  input?: string | Uint8Array;
  signal?: AbortSignal;
  /** Ends the run with `timeout`. */
  maxSteps?: number;
  onOutput?(bytes: Uint8Array): void;
  /** Adds observers before the first step. `machine.requestStop()` ends the run. */
  attach?(boot: Boot): Attachment | void | Promise<Attachment | void>;
}

/** Runs a plan to its end, as fast as the host can. */
export async function runBatch(plan: BootPlan, options: BatchOptions = {}): Promise<Outcome> {
  const boot = new Boot(plan);
  try {
    const run = new SupervisedRun(boot, options.onOutput);
    const attachment = await options.attach?.(boot);
    if (options.input) boot.machine.type(Buffer.from(options.input));
    const outcome = run.outcome(await runToEnd(run, boot, options));
    if (outcome.ending.kind !== 'cancelled') boot.fetchFiles();
    attachment?.finish?.(outcome);
    return outcome;
  } finally {
    boot.close();
  }
}

async function runToEnd(run: SupervisedRun, boot: Boot, options: BatchOptions): Promise<Ending> {
  const { signal, maxSteps = Infinity } = options;
  while (!signal?.aborted) {
    const ending = run.advance(Infinity, maxSteps - boot.machine.position);
    if (ending) return ending;
    if (boot.machine.position >= maxSteps) return { kind: 'timeout' };
    if (run.isIdleForGood) return { kind: 'idle' };
    await new Promise((resume) => setImmediate(resume));
  }
  return { kind: 'cancelled' };
}
