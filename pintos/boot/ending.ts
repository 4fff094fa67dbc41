import type { StopReason } from '../../emulator/machine';
import type { BootPlan } from './boot-plan';

export type Ending =
  | Exclude<StopReason, { kind: 'limit' }>
  | { kind: 'timeout' }
  /** `-k` ended the run; `cause` reads like "kernel panic". */
  | { kind: 'failure'; cause: string }
  /** The guest has waited a long time in silence, and no input will come. */
  | { kind: 'idle' }
  | { kind: 'cancelled' };

export interface Outcome {
  ending: Ending;
  /** The console's bytes as Latin-1 text. */
  output: string;
  steps: number;
  guestSeconds: number;
}

/** What follows the guest's text on standard output. The course's checkers search it. */
export function checkerTrailer({ ending }: Pick<Outcome, 'ending'>, plan: BootPlan): string {
  const terminated = (cause: string): string => `Simulation terminated due to ${cause}.\n`;
  if (ending.kind === 'failure') return terminated(ending.cause);
  if (ending.kind === 'triple-fault') return `\n${terminated('triple fault')}`;
  // A machine that can never run again would only sit out its time.
  const isStuck = ['frozen', 'waiting', 'idle'].includes(ending.kind);
  if (plan.timeoutSeconds !== undefined && (isStuck || ending.kind === 'timeout')) {
    return `\nTIMEOUT after ${plan.timeoutSeconds} seconds of guest time\n`;
  }
  return ending.kind === 'timeout' ? '\nTIMEOUT at the limit on instructions\n' : '';
}

/** The machine's own reason for stopping, unless it was we who ended the run. */
export function stopReasonOf(ending: Ending): StopReason | undefined {
  switch (ending.kind) {
    case 'timeout':
    case 'failure':
    case 'idle':
    case 'cancelled':
      return undefined;
    default:
      return ending;
  }
}
