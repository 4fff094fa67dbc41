import { offsetOf, sizeOf } from '../../debug-info/c-type';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import type { Machine } from '../../emulator/machine';
import { Hooks } from '../kernel/hooks';
import type { StateKeeper } from '../kernel/processes';
import { THREAD_MAGIC } from '../kernel/layout';
import type { RunningKernel } from '../kernel/running-kernel';
import type { SourcePaths } from '../kernel/source-paths';
import type { KernelThread } from '../kernel/threads';
import type { CallTracker } from '../syscalls/call-tracker';
import type { Diagnosis, FindingKind, ReportFrame } from './diagnosis';
import { framesOfAddresses, framesOfStack } from './report-frames';
import { ReturnAddresses } from './return-addresses';

/** A kernel that is broken enough can give any number of different reports. */
const MAX_REPORTS_OF_A_KIND = 100;
const MAX_FRAMES = 40;
/** What a panic itself reports, and how the machine ends. Anything else only follows from it. */
const TOLD_AFTER_PANIC: FindingKind[] = [
  'panic',
  'kernel-page-fault',
  'kernel-exception',
  'triple-fault',
];

export interface ExaminationOptions {
  kernel: RunningKernel;
  calls: CallTracker;
  paths?: SourcePaths;
  history?: StateKeeper;
  isOn(kind: FindingKind): boolean;
  /** Called again for the same finding whenever history goes over it again. */
  onDiagnosis(diagnosis: Diagnosis): void;
  /** A diagnosis cannot be made on this kernel. The sentence says why. */
  onUnavailable?(sentence: string): void;
}

/** What the watchers of one run share: the kernel, their hooks, and a way to report. */
export class Examination {
  readonly kernel: RunningKernel;
  readonly machine: Machine;
  readonly calls: CallTracker;
  readonly history: StateKeeper | undefined;
  readonly hooks: Hooks;
  readonly returnAddresses: ReturnAddresses;
  /** After a panic the kernel's state means little, and the panic has been explained. */
  readonly state: { panicked: boolean; seen: { [Kind in FindingKind]?: readonly string[] } };
  private magicOffset: number | undefined;

  constructor(private readonly options: ExaminationOptions) {
    this.kernel = options.kernel;
    this.machine = options.kernel.machine;
    this.calls = options.calls;
    this.history = options.history;
    this.hooks = new Hooks(this.kernel);
    this.returnAddresses = new ReturnAddresses(this.machine, this.kernel.info);
    this.state = this.tracked({ panicked: false, seen: {} });
  }

  isOn(kind: FindingKind): boolean {
    return this.options.isOn(kind);
  }

  /** Makes a record travel with history. Its members must be replaced, and never changed. */
  tracked<T extends object>(record: T): T {
    this.history?.track({
      save: () => ({ ...record }),
      restore: (saved) => Object.assign(record, saved),
    });
    return record;
  }

  /** The same for a small map, whose values never change. */
  trackedMap<K, V>(): Map<K, V> {
    const map = new Map<K, V>();
    this.history?.track({
      save: () => [...map],
      restore: (saved) => {
        map.clear();
        for (const [key, value] of saved) map.set(key, value);
      },
    });
    return map;
  }

  /** Reports once for each `cause`, or every time without one. Names are looked up only here. */
  report(
    kind: FindingKind,
    cause: string | undefined,
    describe: () => Pick<Diagnosis, 'message' | 'stack'> & Partial<Diagnosis>,
  ): void {
    if (!this.isOn(kind) || (this.state.panicked && !TOLD_AFTER_PANIC.includes(kind))) return;
    if (cause !== undefined) {
      const seen = this.state.seen[kind] ?? [];
      if (seen.length >= MAX_REPORTS_OF_A_KIND || seen.includes(cause)) return;
      this.state.seen = { ...this.state.seen, [kind]: [...seen, cause] };
    }
    const { position } = this.machine;
    this.guarded(kind, () =>
      this.options.onDiagnosis({ kind, position, related: [], ...describe() }),
    );
  }

  /** Damaged debug information costs one diagnosis, and never the run. */
  guarded(what: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof DebugInfoError)) throw error;
      this.unavailable(what, error.message);
    }
  }

  unavailable(what: string, reason: string): void {
    this.options.onUnavailable?.(`Cannot diagnose ${what}: ${reason}`);
  }

  /** The whole stack of a thread, the running one by default, down to user code. */
  stack(thread?: KernelThread): ReportFrame[] {
    return framesOfStack(this.kernel.stack(thread, MAX_FRAMES));
  }

  framesAt(addresses: readonly number[]): ReportFrame[] {
    return framesOfAddresses(this.kernel.info, addresses);
  }

  /** A kernel function as a frame, for a fault that shows only after it has returned. */
  functionFrame(name: string): ReportFrame | undefined {
    const address = this.kernel.functionAddress(name);
    return address === undefined ? undefined : this.framesAt([address]).at(-1);
  }

  localPath(recorded: string): string | undefined {
    return this.options.paths?.toLocal(recorded);
  }

  /** Whether a page starts with an undamaged struct thread. */
  isThread(page: number): boolean {
    this.magicOffset ??= this.offsetOf('thread', 'magic') ?? 0;
    return this.machine.memory.readU32(page + this.magicOffset) === THREAD_MAGIC;
  }

  currentThread(): KernelThread {
    return this.kernel.threads.at(this.kernel.threads.currentAddress());
  }

  sizeOf(struct: string): number | undefined {
    const type = this.kernel.info.struct(struct);
    return type && sizeOf(type);
  }

  offsetOf(struct: string, member: string): number | undefined {
    const type = this.kernel.info.struct(struct);
    return type && offsetOf(type, member);
  }
}
