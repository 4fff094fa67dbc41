import { History } from '../../emulator/history';
import type { Machine } from '../../emulator/machine';
import { Boot } from '../../pintos/boot/boot';
import { programsFor } from '../../pintos/kernel/programs';
import { RunningKernel } from '../../pintos/kernel/running-kernel';
import { SourcePaths } from '../../pintos/kernel/source-paths';
import { CallTracker } from '../../pintos/syscalls/call-tracker';
import { DescriptorTracker } from '../../pintos/syscalls/descriptor-tracker';
import { readSyscallTable } from '../../pintos/syscalls/read-table';
import { Breakpoints } from '../breakpoints/breakpoints';
import type { BreakpointStatus } from '../breakpoints/breakpoint';
import { errors } from '../errors';
import { EntryValues } from '../inspection/entry-values';
import type { LaunchAttributes } from '../launch/attributes';
import type { Launch } from '../launch/prepare';
import type {
  ExceptionFilter,
  ExceptionStop,
  Plugin,
  PluginHost,
  PrintOptions,
  SyscallTracking,
} from '../plugin';
import { PLUGINS } from '../plugins';
import { travel } from '../stepping/backwards';
import { ConsoleOutput } from './console-output';
import { Execution } from './execution';
import { Hits } from './hits';
import type { Stop } from './stop';
import { Warnings } from './warnings';

const DEFAULT_HISTORY_MB = 256;
const MB = 1 << 20;
/** What one more line costs an editor, in characters. */
const LINE_COST = 100;

export interface Output {
  text: string;
  category: 'stdout' | 'console' | 'stderr' | 'important';
  path?: string;
  line?: number;
}

export interface DebuggeeListener {
  output(output: Output): void;
  stopped(stop: Stop): void;
  /** The machine moves without the client having asked for it with a standard request. */
  continued(): void;
  /** Now and then while the machine runs. */
  progressed(): void;
  ended(exitCode: number): void;
  breakpointChanged(status: BreakpointStatus): void;
  event(name: string, body: unknown): void;
}

/** One boot of Pintos under the debugger. It knows nothing of the protocol. */
export class Debuggee implements PluginHost {
  readonly attributes: LaunchAttributes;
  readonly treeRoot: string | undefined;
  readonly boot: Boot;
  readonly machine: Machine;
  readonly history: History;
  readonly kernel: RunningKernel;
  readonly paths: SourcePaths;
  readonly syscalls: SyscallTracking;
  readonly hits: Hits;
  readonly console: ConsoleOutput;
  readonly warnings = new Warnings((text) => this.print(text, { category: 'important' }));
  readonly entryValues: EntryValues = new EntryValues(this);
  readonly breakpoints: Breakpoints;
  readonly execution: Execution;
  readonly plugins: Plugin[];

  constructor(
    readonly launch: Launch,
    readonly listener: DebuggeeListener,
  ) {
    const { attributes, plan, treeRoot } = launch;
    this.attributes = attributes;
    this.treeRoot = treeRoot;
    this.boot = new Boot(plan);
    try {
      const machine = (this.machine = this.boot.machine);
      const maxBytes = (attributes.historyMemory ?? DEFAULT_HISTORY_MB) * MB;
      const history = (this.history = new History(machine, { maxBytes }));
      const programs = programsFor({ puts: launch.puts, symbols: plan.symbols }, treeRoot);
      const kernel = (this.kernel = new RunningKernel(machine, launch.info, { programs, history }));
      this.paths = new SourcePaths(launch.sourceRoots, launch.sourceMap);
      const table = readSyscallTable(treeRoot, launch.info);
      const calls = new CallTracker(machine, kernel, table, history);
      const descriptors = new DescriptorTracker(machine, kernel, calls, history);
      this.syscalls = { table, calls, descriptors };
      this.hits = new Hits(machine, history);
      this.console = new ConsoleOutput((text) => listener.output({ text, category: 'stdout' }));
      machine.onSerialOutput = (byte) => {
        if (!history.replaying) this.console.write(byte);
      };
      this.breakpoints = new Breakpoints(this);
      this.execution = new Execution(this);
      this.plugins = PLUGINS.map((attach) => attach(this));
      if (this.debugging) this.warnOfMissingSymbols();
      if (attributes.input) history.type(Buffer.from(attributes.input));
    } catch (error) {
      this.boot.close();
      throw error;
    }
  }

  get debugging(): boolean {
    return !this.attributes.noDebug;
  }

  isFilterOn(filter: ExceptionFilter): boolean {
    return this.debugging && this.breakpoints.filters.isOn(filter);
  }

  stop({ showAt, ...exception }: ExceptionStop): void {
    if (!this.isFilterOn(exception.filter)) return;
    this.hits.raise({ stop: { cause: 'exception', exception }, showAt });
  }

  print(text: string, { category = 'console', file, line }: PrintOptions = {}): void {
    this.console.flush();
    this.console.charge(text.length + LINE_COST);
    const path = file === undefined ? undefined : this.paths.toLocal(file);
    this.listener.output({ text: text.endsWith('\n') ? text : `${text}\n`, category, path, line });
  }

  sendEvent(name: `pintos/${string}`, body: unknown): void {
    this.listener.event(name, body);
  }

  travelTo(position: number, description?: string): void {
    if (!Number.isInteger(position) || position < 0 || position > this.history.frontier) {
      throw errors.positionNotReached(position);
    }
    this.execution.resume(travel(this, position, description));
    this.listener.continued();
  }

  dispose(): void {
    this.execution.close();
  }

  private warnOfMissingSymbols(): void {
    const { info, programs, processes } = this.kernel;
    this.warnings.checkModule(info);
    const main = this.launch.runs && programs.putAs(this.launch.runs);
    if (main) this.warnings.checkModule(main.info);
    processes.onIdentified((process) => this.warnings.checkProcess(process, programs));
  }
}
