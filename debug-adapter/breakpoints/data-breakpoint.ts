import { hex } from '../../pintos/kernel/layout';
import type { Debuggee } from '../runtime/debuggee';
import type { Stop } from '../runtime/stop';
import { LARGEST_DECIMAL } from '../values/number-text';
import type { Breakpoint, BreakpointSpec, BreakpointStatus, Place } from './breakpoint';
import type { MemoryTarget, MemoryWatcher } from './memory-watcher';
import { Trigger } from './trigger';

const LARGEST_NUMBER_BYTES = 4;

/** Stops after the access when running forwards, and before it when running backwards. */
export class DataBreakpoint implements Breakpoint {
  readonly status: BreakpointStatus;
  private readonly trigger: Trigger;
  private readonly target: MemoryTarget;
  private readonly watches: { dispose(): void }[];
  private lastHit: number | undefined;

  constructor(
    private readonly debuggee: Debuggee,
    memory: MemoryWatcher,
    spec: BreakpointSpec,
    { target, access }: Extract<Place, { kind: 'data' }>,
  ) {
    this.trigger = new Trigger(debuggee, spec);
    this.target = target;
    this.status = { id: spec.id, verified: true };
    const kinds = access === 'readWrite' ? (['read', 'write'] as const) : [access];
    this.watches = kinds.map((kind) => memory.watch(target, kind, () => this.touch(kind)));
  }

  dispose(): void {
    for (const watch of this.watches) watch.dispose();
  }

  private touch(kind: 'read' | 'write'): void {
    const { hits, machine } = this.debuggee;
    if (!hits.listening) return;
    const { position } = machine;
    const before = this.valueText();
    const stop: Stop = { cause: 'data breakpoint', breakpointIds: [this.status.id] };
    this.lastHit = undefined;
    hits.raise({
      stop,
      showBackwardsAt: position,
      confirm: (counting) => {
        // One instruction can both read and write.
        if (this.lastHit === position) return undefined;
        this.lastHit = position;
        if (!this.trigger.fire(counting)) return undefined;
        return { ...stop, description: this.describe(kind, before, counting) };
      },
    });
  }

  private describe(kind: 'read' | 'write', before: string | undefined, done: boolean): string {
    const { name } = this.target;
    const after = this.valueText();
    if (before !== after && before !== undefined && after !== undefined) {
      return `${name} ${done ? 'changed' : 'is about to change'} from ${before} to ${after}`;
    }
    return `${name} ${done ? 'was' : 'is about to be'} ${kind === 'read' ? 'read' : 'written'}`;
  }

  private valueText(): string | undefined {
    const { address, size, space } = this.target;
    if (size > LARGEST_NUMBER_BYTES) return undefined;
    const bytes = Buffer.from(
      this.debuggee.machine.memory.read(address, size, space?.pageDirectory),
    );
    if (bytes.length < size) return undefined;
    const value = size === 1 ? bytes[0] : bytes.readIntLE(0, size);
    return Math.abs(value) > LARGEST_DECIMAL ? hex(value >>> 0) : String(value);
  }
}
