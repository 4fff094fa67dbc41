import { hex, Vector } from '../../pintos/kernel/layout';
import type { InterruptEntry } from '../../pintos/kernel/stack';
import { decodeSyscall, formatArgument, formatCall } from '../../pintos/syscalls/decode';
import type { Debuggee } from '../runtime/debuggee';
import { globalViews, localViews, objectView, registerViews } from '../values/scopes';
import type { ValueFormat, VariableView } from '../values/variable-view';
import type { EntryValues } from './entry-values';
import type { Frame } from './frame';
import { processViews } from './process-scope';

export interface Scope {
  name: string;
  hint?: 'locals' | 'registers';
  expensive?: boolean;
  variables(format: ValueFormat): VariableView[];
}

const OPTIMIZED_OUT = '<optimized out>';

export function scopesOf(debuggee: Debuggee, frame: Frame): Scope[] {
  const entries = debuggee.entryValues;
  const { interrupt, threadAddress } = frame;
  const scopes: (Scope | false)[] = [
    { name: 'Locals', hint: 'locals', variables: (format) => locals(frame, entries, format) },
    interrupt?.address !== undefined && interruptScope(debuggee, frame, interrupt),
    threadAddress !== undefined && {
      name: 'Process',
      variables: (format) => processViews(debuggee, frame, format),
    },
    { name: 'Globals', expensive: true, variables: (format) => globalViews(frame, format) },
    { name: 'Registers', hint: 'registers', variables: () => registerViews(frame) },
  ];
  return scopes.filter((scope) => scope !== false);
}

export function interruptScope(debuggee: Debuggee, frame: Frame, interrupt: InterruptEntry): Scope {
  const { interruptFrames } = debuggee.kernel;
  const { address, vector, fromUser } = interrupt;
  const variables = (format: ValueFormat): VariableView[] => {
    const { type } = interruptFrames;
    if (address === undefined || !type) return [];
    const members = objectView(frame, 'frame', type, address, format).children?.() ?? [];
    const userEsp = fromUser ? interruptFrames.read(address, 'esp') : undefined;
    if (vector === Vector.syscall && userEsp !== undefined) {
      return [syscallView(debuggee, frame, userEsp), ...members];
    }
    return members.map((member) =>
      !fromUser && (member.name === 'esp' || member.name === 'ss')
        ? { name: member.name, value: '<not saved: the interrupt came from the kernel>' }
        : member,
    );
  };
  return { name: 'Interrupt frame', variables };
}

function syscallView(debuggee: Debuggee, frame: Frame, userEsp: number): VariableView {
  const call = decodeSyscall(debuggee.syscalls.table, frame.readMemory.bind(frame), userEsp);
  const slot = (name: string, address: number, value: string): VariableView => ({
    name,
    value,
    type: `at f->esp + ${address - userEsp} (${hex(address)})`,
    evaluateName: `*(int *) ${hex(address)}`,
    memoryReference: address,
    storage: { address, size: 4 },
  });
  const number = `${call.number ?? '<unmapped>'} ${call.signature?.constant ?? ''}`.trim();
  return {
    name: 'System call',
    value: formatCall(call),
    type: call.signature?.declaration,
    children: () => [
      slot('number', userEsp, number),
      ...call.args.map((argument) =>
        slot(argument.name, argument.address, formatArgument(argument)),
      ),
    ],
  };
}

/** History also knows the parameters that came on the stack. They may have changed since. */
function locals(frame: Frame, entries: EntryValues, format: ValueFormat): VariableView[] {
  const { source } = frame.entry;
  const variables = source?.inlined ? [] : (source?.scope?.variables ?? []);
  return localViews(frame, format).map((view) => {
    const isParameter = variables.some((it) => it.isParameter && it.name === view.name);
    if (view.value !== OPTIMIZED_OUT || !isParameter) return view;
    const passed = entries.of(frame.entry)?.values.get(view.name) ?? OPTIMIZED_OUT;
    if (passed.startsWith(OPTIMIZED_OUT)) return view;
    return { ...view, value: `${OPTIMIZED_OUT} (was ${passed} on entry)` };
  });
}
