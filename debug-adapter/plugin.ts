import type { History } from '../emulator/history';
import type { Machine, StopReason } from '../emulator/machine';
import type { Boot } from '../pintos/boot/boot';
import type { RunningKernel } from '../pintos/kernel/running-kernel';
import type { SourcePaths } from '../pintos/kernel/source-paths';
import type { CallTracker } from '../pintos/syscalls/call-tracker';
import type { DescriptorTracker } from '../pintos/syscalls/descriptor-tracker';
import type { SyscallTable } from '../pintos/syscalls/syscall-table';
import type { LaunchAttributes } from './launch/attributes';

export type ExceptionFilter =
  'panic' | 'kernel-fault' | 'user-fault' | 'triple-fault' | 'diagnosis' | 'syscall';

export interface ExceptionStop {
  filter: ExceptionFilter;
  /** Such as "Kernel panic". */
  title: string;
  message: string;
  /** More stacks, as text. */
  details?: string;
  /**
   * The position to show, if that is before the machine can stop. With `machine.position` from an
   * interrupt or memory observer, the stop is on the instruction that caused it.
   */
  showAt?: number;
}

export interface PrintOptions {
  category?: 'console' | 'stderr' | 'important';
  /** As the compiler recorded it. */
  file?: string;
  line?: number;
}

export interface SyscallTracking {
  table: SyscallTable;
  calls: CallTracker;
  descriptors: DescriptorTracker;
}

/** What a plug-in may use of one run. */
export interface PluginHost {
  readonly boot: Boot;
  readonly machine: Machine;
  readonly history: History;
  readonly kernel: RunningKernel;
  readonly paths: SourcePaths;
  readonly attributes: LaunchAttributes;
  readonly treeRoot: string | undefined;
  readonly syscalls: SyscallTracking;
  isFilterOn(filter: ExceptionFilter): boolean;
  /** From an observer. Call it during replays too: that is how Reverse Continue finds the stop. */
  stop(stop: ExceptionStop): void;
  print(text: string, options?: PrintOptions): void;
  sendEvent(name: `pintos/${string}`, body: unknown): void;
  travelTo(position: number, description?: string): void;
}

/** A feature that lives beside the debugger proper. One is made for each boot, before its first step. */
export interface Plugin {
  /** May arrive while the machine runs, between two slices. */
  requests?: Record<`pintos/${string}`, (args: never) => unknown>;
  /** The machine cannot go on by itself. A returned stop is shown first. */
  onEnding?(reason: StopReason): ExceptionStop | undefined;
  /** Only the handed-out `process_wait` is left. */
  onIdle?(): void;
  /** At each stop, and at most ten times a second while running. */
  onProgress?(stopped: boolean): void;
  dispose?(): void;
}
