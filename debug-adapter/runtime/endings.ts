import type { StopReason } from '../../emulator/machine';
import { notices } from '../errors';
import type { Stop } from './stop';

export interface Ending {
  exitCode: number;
  message?: string;
  /** Shown first when debugging, so that the user can look around and go back. */
  stop?: Stop;
}

/** What it means to the user that the machine cannot go on. */
export function describeEnding(reason: StopReason): Ending {
  switch (reason.kind) {
    case 'frozen':
      return inspectable('frozen', 'Processor stopped', notices.frozen);
    case 'unsupported':
      return inspectable('unsupported', 'Limit of the emulator', reason.message);
    case 'boot-failure':
      return { exitCode: 1, message: reason.message };
    case 'triple-fault':
      return { exitCode: 1, message: notices.tripleFault };
    case 'reset':
      return { exitCode: 0, message: notices.rebooted };
    default:
      return { exitCode: 0 };
  }
}

function inspectable(filter: string, title: string, message: string): Ending {
  const stop: Stop = { cause: 'exception', exception: { filter, title, message } };
  return { exitCode: 1, message, stop };
}
