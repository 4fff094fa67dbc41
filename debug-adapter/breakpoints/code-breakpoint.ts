import { basename } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { isKernelAddress } from '../../pintos/kernel/layout';
import type { Program } from '../../pintos/kernel/programs';
import { notices } from '../errors';
import type { Debuggee } from '../runtime/debuggee';
import type { StopCause } from '../runtime/stop';
import type { Arrivals } from './arrivals';
import type { Breakpoint, BreakpointSpec, BreakpointStatus, Place } from './breakpoint';
import { Trigger } from './trigger';

export type CodePlace = Extract<Place, { kind: 'line' | 'function' | 'instruction' }>;

interface Site {
  address: number;
  hiddenFrames: number;
}

const CAUSES: Record<CodePlace['kind'], StopCause> = {
  line: 'breakpoint',
  function: 'function breakpoint',
  instruction: 'instruction breakpoint',
};

/** A breakpoint on a line, a function or an instruction, in the kernel and in each program. */
export class CodeBreakpoint implements Breakpoint {
  status: BreakpointStatus;
  private readonly trigger: Trigger;
  private readonly observers: { dispose(): void }[] = [];

  constructor(
    private readonly debuggee: Debuggee,
    private readonly arrivals: Arrivals,
    spec: BreakpointSpec,
    private readonly place: CodePlace,
  ) {
    this.trigger = new Trigger(debuggee, spec);
    this.status = { id: spec.id, verified: false, pending: true, message: whyUnbound(place) };
  }

  /** Binds in a program, or without one in the kernel. */
  bind(program: Program | undefined): void {
    const { place } = this;
    const module = program?.info ?? this.debuggee.kernel.info;
    const sites =
      place.kind === 'line'
        ? this.findLine(place.path, place.line, module)
        : place.kind === 'function'
          ? this.findFunction(place.name, program, module)
          : this.findInstruction(place.address, place.program, program);
    for (const site of sites) {
      this.observers.push(this.arrivals.on(site.address, program, () => this.arrive(site)));
    }
  }

  dispose(): void {
    for (const observer of this.observers) observer.dispose();
  }

  private arrive({ hiddenFrames }: Site): void {
    const { hits } = this.debuggee;
    if (!hits.listening || !this.trigger.fire(hits.counting, hiddenFrames)) return;
    const cause = CAUSES[this.place.kind];
    hits.raise({ stop: { cause, breakpointIds: [this.status.id], hiddenFrames } });
  }

  private findLine(path: string, line: number, module: DebugInfo): Site[] {
    const files = this.debuggee.paths.toRecorded(path, module);
    const name = basename(module.elf.name);
    if (!module.elf.hasDebugInfo && basename(path, '.c') === name) {
      this.explain(notices.noDebugInfo(name));
    }
    return files.flatMap((file) => {
      const found = module.breakpointAt(file, line);
      if (!found?.addresses.length) {
        this.explain(notices.noCodeAtLine(line));
        return [];
      }
      const message = this.debuggee.warnings.checkSource(path, module);
      this.verify({ path, line: found.line, address: found.addresses[0], message });
      return found.addresses.map((address) => {
        const frames = module.framesAt(address);
        const depth = frames.findIndex((frame) => frame.file === file && frame.line === found.line);
        return { address, hiddenFrames: Math.max(depth, 0) };
      });
    });
  }

  private findFunction(text: string, program: Program | undefined, module: DebugInfo): Site[] {
    const [, owner, name] = /^\s*(?:([^:]+):)?\s*(.*?)\s*(?:\(\))?\s*$/s.exec(text) ?? [];
    if (owner !== undefined && owner !== (program?.name ?? 'kernel')) return [];
    return module.functionBreakpoints(name).map((address) => {
      const frames = module.framesAt(address);
      const depth = frames.findIndex((frame) => frame.name === name);
      const { file, line } = frames[Math.max(depth, 0)];
      this.verify({ address, line, path: file && this.debuggee.paths.toLocal(file) });
      return { address, hiddenFrames: Math.max(depth, 0) };
    });
  }

  private findInstruction(
    address: number,
    owner: string | undefined,
    program: Program | undefined,
  ): Site[] {
    if ((isKernelAddress(address) ? undefined : owner) !== program?.path) return [];
    this.verify({ address });
    return [{ address, hiddenFrames: 0 }];
  }

  private verify(details: Partial<BreakpointStatus>): void {
    if (!this.status.verified) this.status = { id: this.status.id, verified: true, ...details };
  }

  private explain(message: string): void {
    if (!this.status.verified) this.status = { id: this.status.id, verified: false, message };
  }
}

function whyUnbound(place: CodePlace): string {
  if (place.kind === 'function') return notices.noSuchFunction(place.name);
  return notices.fileNotLoaded(
    basename(place.kind === 'line' ? place.path : (place.program ?? '')),
  );
}
