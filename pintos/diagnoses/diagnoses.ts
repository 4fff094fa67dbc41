import type { StopReason } from '../../emulator/machine';
import { watchFinalCalls } from './conventions/final-calls';
import { watchInitialStacks } from './conventions/initial-stack';
import { watchPowerOff } from './conventions/power-off';
import { UnsetResultWatcher } from './conventions/unset-result';
import type { FindingKind } from './diagnosis';
import { Examination, type ExaminationOptions } from './examination';
import { FaultWatcher } from './faults/fault-watcher';
import { reportTripleFault } from './faults/triple-fault';
import { AllocatorWatcher } from './heap/allocator-watcher';
import { watchDeadlocks } from './threads/deadlock';
import { watchKernelStacks } from './threads/stack-overflow';
import { reportFrozen, watchForStandstill } from './threads/stuck';

const HEAP_KINDS: FindingKind[] = ['use-after-free', 'double-free', 'heap-overflow', 'leak'];

/** Every diagnosis of one run. Make it before the first step; a kind that is off costs nothing. */
export class Diagnoses {
  private readonly exam: Examination;
  private allocator: AllocatorWatcher | undefined;

  constructor(options: ExaminationOptions) {
    const exam = (this.exam = new Examination(options));
    const start = (kinds: FindingKind[], watch: () => unknown): void => {
      if (kinds.some((kind) => exam.isOn(kind))) exam.guarded(kinds.join(', '), watch);
    };
    new FaultWatcher(exam);
    start(['kernel-stack-overflow'], () => watchKernelStacks(exam));
    start(HEAP_KINDS, () => (this.allocator = new AllocatorWatcher(exam)));
    start(['deadlock'], () => watchDeadlocks(exam));
    start(['stuck'], () => watchForStandstill(exam));
    start(['unset-syscall-result'], () => new UnsetResultWatcher(exam));
    start(['bad-user-stack'], () => watchInitialStacks(exam));
    start(['exit-returned'], () => watchFinalCalls(exam));
    start(['unasked-power-off'], () => watchPowerOff(exam));
  }

  /** Call when the machine can go no further, or, without a reason, when its work is done. */
  examineEnd(reason?: StopReason): void {
    if (reason?.kind === 'triple-fault') reportTripleFault(this.exam, reason.chain);
    else if (this.exam.state.panicked) return;
    else if (reason?.kind === 'frozen') reportFrozen(this.exam);
    else this.allocator?.leaks.search();
  }

  dispose(): void {
    this.exam.hooks.dispose();
  }
}
