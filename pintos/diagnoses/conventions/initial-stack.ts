import type { Process } from '../../kernel/processes';
import type { Examination } from '../examination';
import { checkArguments } from './argument-layout';

const MAX_COMMAND_LINE = 4096;
const COMMAND_LINES_KEPT = 16;
const INT_0X30 = [0xcd, 0x30];

/** Checks the stack that each process starts with against the convention for argc and argv. */
export function watchInitialStacks(exam: Examination): void {
  const { kernel, machine, hooks, calls } = exam;
  const state = exam.tracked({ commandLines: [] as readonly string[] });
  hooks.onEntry('process_execute', () => {
    const line = kernel.readString(kernel.argument(0) ?? 0, MAX_COMMAND_LINE);
    state.commandLines = [line, ...state.commandLines].slice(0, COMMAND_LINES_KEPT);
  });

  // A forked process starts in the middle of its parent's program, just after the call.
  const isForked = ({ entry }: Process): boolean =>
    calls.allPending().some((call) => call.returnEip === entry) ||
    machine.memory.read(entry - 2, 2).join() === INT_0X30.join();

  kernel.processes.onStart((process) => {
    if (isForked(process)) return;
    const problem = checkArguments(machine.memory, machine.registers.esp, state.commandLines);
    if (!problem) return;
    exam.report('bad-user-stack', problem.rule, () => {
      const builder = exam.functionFrame('start_process');
      const message = `${process.name} starts with a stack that main cannot use: ${problem.text}.`;
      return { message, stack: builder ? [builder] : exam.stack() };
    });
  });
}
