import { formatCall } from '../../syscalls/decode';
import { OPTIONAL_DECLARATIONS, STOCK_DECLARATIONS } from '../../syscalls/stock-calls';
import type { Examination } from '../examination';
import { blame } from '../wording';

/** The modern name, and the old one. */
const POWER_OFF_FUNCTIONS = ['shutdown_power_off', 'power_off'];

/** Finds a handler that serves another call as `halt`. That run looks like one that ended well. */
export function watchPowerOff(exam: Examination): void {
  const examine = (): void => {
    const call = exam.calls.pending(exam.kernel.threads.currentAddress());
    if (!call?.signature || call.name === 'halt') return;
    // A call of the student's own may be meant to do this.
    if (!(call.signature.constant in { ...STOCK_DECLARATIONS, ...OPTIONAL_DECLARATIONS })) return;
    exam.report('unasked-power-off', call.name, () => {
      const stack = exam.stack().slice(1);
      const message =
        `${blame(stack)} powers the machine off during ${formatCall(call)}, ` +
        'though only halt asks for that. Does a case lack its break?';
      return { message, stack };
    });
  };
  for (const name of POWER_OFF_FUNCTIONS) exam.hooks.onEntry(name, examine);
}
