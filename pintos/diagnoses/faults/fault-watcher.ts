import type { Interrupt } from '../../../emulator/machine';
import { isKernelAddress, PAGE_SIZE, Vector } from '../../kernel/layout';
import type { StackEntry } from '../../kernel/stack';
import type { TracedCall } from '../../syscalls/call-tracker';
import { formatCall } from '../../syscalls/decode';
import type { FindingKind, ReportFrame } from '../diagnosis';
import type { Examination } from '../examination';
import { framesOfStack } from '../report-frames';
import { blameThrough, threadLabel } from '../wording';
import { describeDeed, isJump } from './fault-text';
import { reportPanic } from './panic';
import { misreadArgumentHint, pointerFromCaller } from './user-pointers';

/** Without the debug trap, which `-S` raises after every instruction. */
const FAULT_VECTORS = [0, 5, 6, 7, 10, 11, 12, 13, 14, 16];
const DEVICE_NOT_AVAILABLE = 7;
/** How far after a probing access its landing place can lie. */
const MAX_PROBE_LENGTH = 16;
/** The processor pushes eflags, cs and eip, so eip lands this far below the stack pointer. */
const SAVED_EIP_DEPTH = 12;
const STACK_LIMIT = 60;

interface Fault {
  readonly interrupt: Interrupt;
  readonly position: number;
  readonly esp: number;
  /** The system call that the kernel was serving. */
  readonly call: TracedCall | undefined;
  /** That call's own pointers lead to the address. */
  readonly byCaller: boolean;
  readonly reported: boolean;
}

/**
 * Finds panics, and the faults that are errors. Many are not: a correct kernel loads pages on
 * demand, and may try a user pointer to see whether it faults. Such a fault is remembered, and
 * reported only if its handler gives up.
 */
export class FaultWatcher {
  /** The newest fault of each thread. */
  private readonly faults: Map<number, Fault>;

  constructor(private readonly exam: Examination) {
    const { hooks, machine } = exam;
    this.faults = exam.trackedMap();
    hooks.keep(machine.onInterrupt((interrupt) => this.onFault(interrupt), FAULT_VECTORS));
    hooks.onEntry('thread_exit', () => this.onThreadExit());
    if (!hooks.onEntry('debug_panic', () => this.onPanic())) {
      exam.unavailable('panic', 'the kernel has no function debug_panic.');
    }
  }

  private onFault(interrupt: Interrupt): void {
    const { machine, kernel, calls, state } = this.exam;
    const { esp, paging, idtBase } = machine.registers;
    // Until the kernel has its own interrupt table, any fault becomes a triple fault.
    if (interrupt.source !== 'exception' || !paging || !isKernelAddress(idtBase)) return;
    // So does one that the processor has no stack to push on.
    if (interrupt.cpl === 0 && machine.memory.translate(esp - SAVED_EIP_DEPTH) === undefined)
      return;
    if (state.panicked) return;
    const thread = kernel.threads.currentAddress();
    const call = interrupt.cpl === 0 ? calls.pending(thread) : undefined;
    const address = interrupt.vector === Vector.pageFault ? interrupt.faultAddress : undefined;
    const byCaller =
      !!call && address !== undefined && pointerFromCaller(call, address, machine.memory);
    const reported = this.isCertainError(interrupt, byCaller);
    const fault = { interrupt, position: machine.position, esp, call, byCaller, reported };
    this.faults.set(thread, fault);
    if (reported) this.report(fault, () => this.exam.stack());
  }

  private isCertainError(interrupt: Interrupt, byCaller: boolean): boolean {
    if (interrupt.vector !== Vector.pageFault) return interrupt.vector !== DEVICE_NOT_AVAILABLE;
    const address = interrupt.faultAddress ?? 0;
    if (interrupt.cpl === 3) return address < PAGE_SIZE || isKernelAddress(address);
    if (isJump(interrupt)) return true;
    // get_user() and put_user() leave in eax the address at which to go on after a fault.
    const landing = this.exam.machine.registers.eax - interrupt.eip;
    if (landing > 0 && landing <= MAX_PROBE_LENGTH) return false;
    return isKernelAddress(address) || (address < PAGE_SIZE && !byCaller);
  }

  /** The handler ended the thread. That is the right answer to a user's bad pointer. */
  private onThreadExit(): void {
    const thread = this.exam.kernel.threads.currentAddress();
    const fault = this.faults.get(thread);
    const stack = fault && !fault.reported && !fault.byCaller ? this.stackAt(fault) : undefined;
    this.faults.delete(thread);
    if (fault && stack) this.report(fault, () => stack);
  }

  private onPanic(): void {
    const { exam } = this;
    if (exam.state.panicked) return;
    exam.state.panicked = true;
    const fault = this.faults.get(exam.kernel.threads.currentAddress());
    const stack = fault?.interrupt.cpl === 0 ? this.stackAt(fault) : undefined;
    // A panic deeper down, in the code that loads a page for instance, is a fault of that code.
    const gaveUp = /exception\.c$/.test(exam.kernel.readString(exam.kernel.argument(0) ?? 0));
    if (!fault || !stack || !(gaveUp || fault.reported)) return reportPanic(exam);
    if (!fault.reported) this.report(fault, () => stack);
    reportPanic(exam, `${blameThrough(stack)} ${describeDeed(fault.interrupt)}`);
  }

  /** The stack as it was at the fault, if the running thread is still handling that fault. */
  private stackAt({ interrupt, esp }: Fault): ReportFrame[] | undefined {
    const { machine, kernel } = this.exam;
    const thread = kernel.threads.currentAddress();
    const frames = kernel.interruptFrames;
    const savedEip =
      interrupt.cpl === 3
        ? frames.read(frames.ofUserEntry(thread), 'eip')
        : machine.memory.readU32(esp - SAVED_EIP_DEPTH);
    if (savedEip !== interrupt.eip) return undefined;
    let stack: StackEntry[] = [];
    this.exam.guarded('a fault', () => (stack = kernel.stack(undefined, STACK_LIMIT)));
    const index = stack.findIndex((entry, index) => {
      const next = stack.at(index + 1);
      const isFault = entry.kind === 'interrupt' && entry.vector === interrupt.vector;
      return isFault && next?.kind === 'code' && next.pc === interrupt.eip;
    });
    return index < 0 ? undefined : framesOfStack(stack.slice(index + 1));
  }

  private report(
    { interrupt, position, call, byCaller }: Fault,
    stackOf: () => ReportFrame[],
  ): void {
    const user = interrupt.cpl === 3;
    let kind: FindingKind = user ? 'user-fault' : 'kernel-exception';
    if (!user && interrupt.vector === Vector.pageFault) kind = 'kernel-page-fault';
    this.exam.report(kind, user ? undefined : String(position), () => {
      const stack = stackOf();
      const who = isJump(interrupt) ? (user ? 'The program' : 'The kernel') : blameThrough(stack);
      const thread = threadLabel(this.exam.currentThread());
      let message = `${who} ${describeDeed(interrupt)}.`;
      if (!call) message += ` This is ${thread}.`;
      else message += ` It happens while ${thread} is in the call ${formatCall(call)}.`;
      if (byCaller) {
        message += ' The address comes from the user program, which may pass any value.';
      } else if (call) message += misreadArgumentHint(call, interrupt.faultAddress);
      return { message, stack, position };
    });
  }
}
