import { Vector } from '../../pintos/kernel/layout';
import { decodeSyscall, formatCall } from '../../pintos/syscalls/decode';
import { notices } from '../errors';
import type { ExceptionFilter } from '../plugin';
import type { Debuggee } from '../runtime/debuggee';
import { syscallHandlerStop } from '../stepping/calls';
import type { Arrivals } from './arrivals';

export interface FilterDescription {
  filter: ExceptionFilter;
  label: string;
  description: string;
  default: boolean;
  conditionDescription?: string;
}

export const FILTERS: FilterDescription[] = [
  {
    filter: 'panic',
    label: 'Kernel panics',
    description: 'PANIC and failed assertions',
    default: true,
  },
  {
    filter: 'kernel-fault',
    label: 'Kernel faults',
    description: 'Page faults and other exceptions in kernel code that the kernel cannot handle',
    default: true,
  },
  {
    filter: 'triple-fault',
    label: 'Triple faults',
    description: 'Faults that would restart a real machine',
    default: true,
  },
  {
    filter: 'diagnosis',
    label: 'Diagnoses',
    description: 'Use after free, stack overflow, deadlock and other mistakes, as they happen',
    default: true,
  },
  {
    filter: 'user-fault',
    label: 'User program faults',
    description: 'Faults for which the kernel kills a user program',
    default: false,
  },
  {
    filter: 'syscall',
    label: 'System calls',
    description: 'Stops in syscall_handler at each system call, or at those that you name',
    default: false,
    conditionDescription: 'Call names, such as: open, write',
  },
];

/** The filters that are on, each with its condition. */
export type FilterChoice = Map<string, string | undefined>;

export const DEFAULT_FILTERS: FilterChoice = new Map(
  FILTERS.filter((filter) => filter.default).map(({ filter }) => [filter, undefined]),
);

/** A filter that is chosen several times stops wherever one of its choices would. */
export function combineFilters(chosen: [string, string | undefined][]): FilterChoice {
  return new Map(
    chosen.map(([id]) => {
      const conditions = chosen.filter(([other]) => other === id).map(([, text]) => text?.trim());
      return [id, conditions.every(Boolean) ? conditions.join() : undefined];
    }),
  );
}

/** Knows which filters are on. Plug-ins raise the faults; system calls are raised here. */
export class ExceptionFilters {
  private choice = DEFAULT_FILTERS;
  private syscallObserver: { dispose(): void } | undefined;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly arrivals: Arrivals,
  ) {}

  isOn(filter: ExceptionFilter): boolean {
    return this.choice.has(filter);
  }

  /** Returns what is wrong with the `syscall` filter's condition, if anything. */
  set(choice: FilterChoice): string | undefined {
    this.choice = choice;
    this.syscallObserver?.dispose();
    this.syscallObserver = undefined;
    if (!choice.has('syscall') || !this.debuggee.debugging) return undefined;
    const { table } = this.debuggee.syscalls;
    const names = choice.get('syscall')?.match(/\w+/g) ?? [];
    const numbers = names.map((name) => table.byName(name)?.number);
    this.syscallObserver = this.watchSyscalls(names.length > 0 ? numbers : undefined);
    const unknown = names.filter((_, index) => numbers[index] === undefined);
    return unknown.length > 0 ? notices.unknownCalls(unknown) : undefined;
  }

  private watchSyscalls(numbers: (number | undefined)[] | undefined): { dispose(): void } {
    const { debuggee } = this;
    const { machine, kernel, syscalls } = debuggee;
    const check = (userEsp: number, showAt?: number): void => {
      const read = (address: number, length: number): Uint8Array =>
        machine.memory.read(address, length);
      const call = decodeSyscall(syscalls.table, read, userEsp);
      if (numbers && (call.number === undefined || !numbers.includes(call.number))) return;
      debuggee.stop({ filter: 'syscall', title: 'System call', message: formatCall(call), showAt });
    };
    const handler = syscallHandlerStop(kernel);
    if (handler === undefined) {
      return machine.onInterrupt(
        () => check(machine.registers.esp, machine.position),
        [Vector.syscall],
      );
    }
    return this.arrivals.on(handler, undefined, () => {
      const frame = kernel.interruptFrames.ofUserEntry(kernel.threads.currentAddress());
      check(kernel.interruptFrames.read(frame, 'esp') ?? 0);
    });
  }
}
