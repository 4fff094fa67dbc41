import type { Program } from '../../pintos/kernel/programs';
import { messageOf } from '../../pintos/user-error';
import { notices } from '../errors';
import type { Debuggee } from '../runtime/debuggee';
import { Arrivals } from './arrivals';
import type { Breakpoint, BreakpointSpec, BreakpointStatus } from './breakpoint';
import { CodeBreakpoint } from './code-breakpoint';
import { DataBreakpoint } from './data-breakpoint';
import { ExceptionFilters } from './exception-filters';
import { MemoryWatcher } from './memory-watcher';

/** All breakpoints of one run. They bind in each program as it becomes known. */
export class Breakpoints {
  readonly memory: MemoryWatcher;
  readonly filters: ExceptionFilters;
  private readonly arrivals: Arrivals;
  private readonly byId = new Map<number, Breakpoint>();
  private readonly startedPrograms = new Set<Program>();

  constructor(private readonly debuggee: Debuggee) {
    this.arrivals = new Arrivals(debuggee);
    this.memory = new MemoryWatcher(debuggee.kernel, debuggee.history);
    this.filters = new ExceptionFilters(debuggee, this.arrivals);
    debuggee.kernel.processes.onIdentified(({ program }) => program && this.addProgram(program));
  }

  /** Those that were put on the disk, and those that have run. */
  get programs(): Program[] {
    return [...new Set([...this.debuggee.kernel.programs.put, ...this.startedPrograms])];
  }

  /** Makes these the only breakpoints. One that stays keeps its hit count. */
  keepOnly(specs: BreakpointSpec[]): void {
    const wanted = new Set(specs.map(({ id }) => id));
    for (const [id, breakpoint] of this.byId) {
      if (wanted.has(id)) continue;
      breakpoint.dispose();
      this.byId.delete(id);
    }
    for (const spec of specs)
      if (!this.byId.has(spec.id)) this.byId.set(spec.id, this.create(spec));
  }

  statusOf(id: number): BreakpointStatus | undefined {
    return this.byId.get(id)?.status;
  }

  leaveStop(): void {
    this.arrivals.leaveStop();
  }

  private create(spec: BreakpointSpec): Breakpoint {
    const { debuggee } = this;
    const { id, place } = spec;
    const unbound = (message: string): Breakpoint => ({
      status: { id, verified: false, message },
      dispose: () => {},
    });
    if (!debuggee.debugging) return unbound(notices.notDebugging);
    if (place.kind === 'invalid') return unbound(place.message);
    try {
      if (place.kind === 'data') {
        if (place.boot !== debuggee.launch.number) return unbound(notices.earlierRun);
        return new DataBreakpoint(debuggee, this.memory, spec, place);
      }
      const breakpoint = new CodeBreakpoint(debuggee, this.arrivals, spec, place);
      for (const program of [undefined, ...this.programs]) this.bind(breakpoint, program);
      return breakpoint;
    } catch (error) {
      return unbound(messageOf(error));
    }
  }

  private addProgram(program: Program): void {
    if (this.programs.includes(program)) return;
    this.startedPrograms.add(program);
    for (const breakpoint of this.byId.values()) {
      if (!(breakpoint instanceof CodeBreakpoint)) continue;
      const before = breakpoint.status;
      this.bind(breakpoint, program);
      if (breakpoint.status !== before) this.debuggee.listener.breakpointChanged(breakpoint.status);
    }
  }

  /** Corrupt debug information in one file must not cost the breakpoints in the others. */
  private bind(breakpoint: CodeBreakpoint, program: Program | undefined): void {
    try {
      breakpoint.bind(program);
    } catch (error) {
      this.debuggee.warnings.say(messageOf(error));
    }
  }
}
