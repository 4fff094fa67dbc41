import type { StopReason } from '../../emulator/machine';
import { Hooks } from '../kernel/hooks';
import { hex, Vector } from '../kernel/layout';
import type { RunningKernel } from '../kernel/running-kernel';
import { describePlace, placesOf } from './places';
import { probeSymbol } from './script';
import { CannotJudge, type Place } from './verdicts';

/** A probe that has started, and waits for its script. */
export interface ProbeProcess {
  thread: number;
  pageDirectory: number;
}

/** Why a run did not get where it should. `text` continues a sentence such as "write(…) ". */
export interface Mishap {
  kind: 'crash' | 'power-off' | 'hang';
  text: string;
  places: Place[];
}

/** A guest that takes longer than either, in guest seconds, is taken to hang. */
export interface Patience {
  seconds: number;
  /** Idle time costs the host nothing, so it can have much more of that. */
  busySeconds: number;
}

const INTERRUPT_FLAG = 0x200;
const SLICE_SECONDS = 0.02;
const MAX_OUTPUT = 1 << 20;
const MAX_PANIC_TEXT = 200;
/** Time for a kernel to say why it panics. */
const PANIC_SECONDS = 1;
const PANIC_LINE = /PANIC at .*? in \w+\(\): ([^\r\n]*)\r?\n/;

/** Watches one run of the kernel, and drives it on until something is true. */
export class Trial {
  readonly hooks: Hooks;
  /** The probes that have started during this trial. */
  readonly started: ProbeProcess[] = [];
  /** The threads that have called `thread_exit`. */
  readonly ended = new Set<number>();
  /** What the console has shown since this was last emptied. */
  output = '';
  /** The probe passes only good pointers, so every page fault in the kernel is the kernel's own. */
  kernelFault?: { address: number; places: Place[] };
  private panic?: { places: Place[]; deadline: number };

  constructor(readonly kernel: RunningKernel) {
    const { machine, threads } = kernel;
    this.hooks = new Hooks(kernel);
    machine.onSerialOutput = (byte) => {
      if (this.output.length < MAX_OUTPUT) this.output += String.fromCharCode(byte);
    };
    this.hooks.at(probeSymbol('follow_script').address, () => {
      this.started.push({ thread: threads.currentAddress(), pageDirectory: machine.registers.cr3 });
      machine.requestStop();
    });
    this.hooks.onEntry('thread_exit', () => {
      this.ended.add(threads.currentAddress());
      machine.requestStop();
    });
    this.hooks.onEntry('debug_panic', () => {
      this.panic ??= { places: placesOf(kernel), deadline: this.seconds + PANIC_SECONDS };
    });
    // A panic can fault in its own backtrace, which says nothing of its cause.
    const onFault = machine.onInterrupt(
      ({ cpl, faultAddress = 0 }) => {
        if (cpl === 0 && !this.panic)
          this.kernelFault ??= { address: faultAddress, places: placesOf(kernel) };
      },
      [Vector.pageFault],
    );
    this.hooks.keep(onFault);
  }

  get seconds(): number {
    const { clock } = this.kernel.machine;
    return clock.now / clock.hz;
  }

  /** `thread` is where to look if the run hangs. */
  runUntil(isDone: () => boolean, patience: Patience, thread?: number): Mishap | undefined {
    const { machine } = this.kernel;
    const { clock } = machine;
    const deadline = this.seconds + patience.seconds;
    const busyDeadline = this.busySeconds + patience.busySeconds;
    const slice = Math.ceil(SLICE_SECONDS * clock.hz);
    for (;;) {
      if (this.panic) {
        if (PANIC_LINE.test(this.output) || this.seconds > this.panic.deadline) return this.crash();
      } else if (isDone()) return undefined;
      else if (this.seconds > deadline || this.busySeconds > busyDeadline) return this.hang(thread);
      this.parkMainThread();
      const reason = machine.run(slice, clock.now + slice);
      if (reason.kind !== 'limit' && reason.kind !== 'requested')
        return this.ending(reason, thread);
    }
  }

  /** Lets the kernel finish what it has begun, unless `isOver` first. */
  runFor(seconds: number, isOver: () => boolean = () => false): Mishap | undefined {
    const end = this.seconds + seconds;
    const patience = { seconds: Infinity, busySeconds: Infinity };
    return this.runUntil(() => this.seconds >= end || isOver(), patience);
  }

  /** What a page fault in the kernel adds to a sentence. */
  describeFault(): string {
    if (!this.kernelFault) return '';
    const { address, places } = this.kernelFault;
    return `a page fault at ${hex(address)}${describePlace(places)}`;
  }

  dispose(): void {
    this.hooks.dispose();
  }

  /** Without -q the main thread exits, which a course never tries and which may well crash. */
  private parkMainThread(): void {
    const { kernel } = this;
    const { registers, memory } = kernel.machine;
    const block = kernel.functionAddress('thread_block');
    if (block === undefined || registers.eip !== kernel.functionAddress('thread_exit')) return;
    const initialThread = kernel.info.elf.symbols.object('initial_thread')?.address;
    if (!initialThread || memory.readU32(initialThread) !== kernel.threads.currentAddress()) return;
    registers.eflags &= ~INTERRUPT_FLAG;
    registers.eip = block;
  }

  private get busySeconds(): number {
    const { clock, idleCycles } = this.kernel.machine;
    return (clock.now - idleCycles) / clock.hz;
  }

  private ending(reason: StopReason, thread?: number): Mishap {
    if (this.panic) return this.crash();
    if (reason.kind === 'unsupported') throw new CannotJudge(reason.message);
    if (reason.kind === 'waiting' || reason.kind === 'frozen') return this.hang(thread);
    if (reason.kind === 'power-off') {
      return { kind: 'power-off', text: 'powered the machine off', places: [] };
    }
    const text = reason.kind === 'triple-fault' ? 'caused a triple fault' : 'reset the machine';
    return { kind: 'crash', text, places: this.kernelFault?.places ?? [] };
  }

  private crash(): Mishap {
    const places = this.kernelFault?.places ?? this.panic?.places ?? [];
    const said = PANIC_LINE.exec(this.output)?.[1] ?? '';
    const printable = said
      .slice(0, MAX_PANIC_TEXT)
      .replace(/\.$/, '')
      .replace(/[^ -~]/g, '?');
    const cause = this.kernelFault
      ? `: ${this.describeFault()}`
      : `${describePlace(places)}${printable && `: "${printable}"`}`;
    return { kind: 'crash', text: `caused a kernel panic${cause}`, places };
  }

  private hang(address?: number): Mishap {
    const thread = address === undefined ? undefined : this.kernel.threads.at(address);
    const places = placesOf(this.kernel, thread);
    const where = describePlace(places);
    return { kind: 'hang', text: `never finished${where && `: it is still${where}`}`, places };
  }
}
