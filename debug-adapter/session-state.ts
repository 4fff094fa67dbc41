import type { BreakpointSpec } from './breakpoints/breakpoint';
import { DEFAULT_FILTERS, type FilterChoice } from './breakpoints/exception-filters';
import { errors } from './errors';
import type { Inspector } from './inspection/inspector';
import { Client } from './requests/client';
import type { Debuggee } from './runtime/debuggee';
import type { ValueFormat } from './values/variable-view';

/** What the requests of one debug session share. It outlives a restart; a debuggee does not. */
export class SessionState {
  readonly client = new Client();
  debuggee: Debuggee | undefined;
  /** Set while the machine is stopped. */
  inspector: Inspector | undefined;
  /** Set while a launch builds and boots. It never rejects. */
  launching: { done: Promise<void>; controller: AbortController } | undefined;
  /** Each request that sets breakpoints replaces one group. */
  readonly breakpointGroups = new Map<string, BreakpointSpec[]>();
  filters: FilterChoice = DEFAULT_FILTERS;
  hexadecimal = false;
  /** The ids that the client has been told of. */
  knownThreads = new Set<number>();

  constructor(
    readonly sendEvent: (name: string, body?: unknown) => void,
    readonly exit: () => void,
  ) {}

  get breakpoints(): BreakpointSpec[] {
    return [...this.breakpointGroups.values()].flat();
  }

  launched(): Debuggee {
    if (!this.debuggee) throw errors.notLaunched();
    return this.debuggee;
  }

  stopped(): Inspector {
    if (this.inspector) return this.inspector;
    throw this.launched().execution.running ? errors.notStopped() : errors.notLaunched();
  }

  format(requested: ValueFormat | undefined): ValueFormat {
    return { hex: requested?.hex ?? this.hexadecimal };
  }

  /** After a change to the machine or the format, any variable may show something else. */
  announceChange(): void {
    const { supportsInvalidatedEvent, supportsMemoryEvent } = this.client.abilities;
    const areas = [...(this.inspector?.refresh() ?? []), 'variables'];
    if (supportsInvalidatedEvent) this.sendEvent('invalidated', { areas });
    if (!supportsMemoryEvent) return;
    for (const [memoryReference, { start, end }] of this.inspector?.shownMemory ?? []) {
      this.sendEvent('memory', { memoryReference, offset: start, count: end - start });
    }
  }

  /** Ends the build or the run, and releases the disks. */
  close(): void {
    this.launching?.controller.abort();
    this.debuggee?.dispose();
    this.debuggee = undefined;
    this.inspector = undefined;
  }
}
