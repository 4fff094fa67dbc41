import type { Boot } from '../../pintos/boot/boot';
import { isTestRun } from '../../pintos/boot/boot-plan';
import { checkerTrailer, type Ending, type Outcome } from '../../pintos/boot/ending';
import type { LauncherOptions } from '../../pintos/boot/launch';
import { print, tell } from '../command-io';

const FIND_THE_CAUSE = 'Press F5 in the editor, or add --diagnose=FILE, to see where.';

/** Says how the run ended, and gives the exit status. */
export function reportOutcome(outcome: Outcome, boot: Boot, options: LauncherOptions): number {
  if (options.serial) showUnseenScreen(boot.machine.board.screenText(), outcome.output);
  print(checkerTrailer(outcome, boot.plan));
  if (outcome.ending.kind === 'reset') tell('pintos: The kernel asked for a reboot; the run ends.');
  const fault = faultIn(outcome);
  if (!fault) return 0;
  tell(`pintos: ${fault}`);
  // Any other status would stop `make check` at the first broken test. The checker gives the verdict.
  return isTestRun(boot.plan) ? 0 : 1;
}

/** A kernel that dies before its serial port works has left its last words only on the screen. */
function showUnseenScreen(screen: string, output: string): void {
  const visibleLength = (text: string): number => text.replace(/\s+/g, '').length;
  if (output.length > 2 * screen.length || visibleLength(screen) <= visibleLength(output)) return;
  tell('pintos: The serial port missed some of the kernel’s text. The VGA screen shows:');
  print(`${output ? '\n' : ''}${screen.trimEnd()}\n`);
}

function faultIn({ ending, output }: Outcome): string | undefined {
  switch (ending.kind) {
    case 'triple-fault':
      return `${describeTripleFault(ending)} A real PC would now reboot. ${FIND_THE_CAUSE}`;
    case 'frozen':
      return output.includes('PANIC')
        ? 'The kernel has stopped for good after its panic.'
        : `The kernel has halted or spins with interrupts off, so nothing can wake it. ${FIND_THE_CAUSE}`;
    case 'waiting':
      return `The kernel waits for an interrupt that cannot come. ${FIND_THE_CAUSE}`;
    case 'boot-failure':
    case 'unsupported':
      return ending.message;
    default:
      return undefined;
  }
}

function describeTripleFault({ chain }: Extract<Ending, { kind: 'triple-fault' }>): string {
  const first = chain.at(0);
  if (!first) return 'Triple fault.';
  const hex = (value: number): string => `0x${value.toString(16)}`;
  const what =
    first.faultAddress === undefined
      ? `interrupt ${hex(first.vector)}`
      : `a page fault on ${hex(first.faultAddress)}`;
  return `Triple fault: the kernel could not handle ${what} at eip=${hex(first.eip)}.`;
}
