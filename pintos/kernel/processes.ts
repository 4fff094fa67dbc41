import { posix } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import type { Machine } from '../../emulator/machine';
import { readArgument, readString } from './guest-memory';
import { pageStart, PHYS_BASE } from './layout';
import { candidateFor, narrowCandidates, type Candidate } from './match-program';
import type { Program, ProgramCatalog } from './programs';
import type { Threads } from './threads';

/** An address space that has entered ring 3. A change makes a new object, so that snapshots hold. */
export interface Process {
  readonly id: number;
  readonly pageDirectory: number;
  /** The address of its first thread. */
  readonly thread: number;
  readonly tid: number;
  /** The file that the loader opened, else the thread's name. */
  readonly name: string;
  readonly entry: number;
  readonly initialStack: number;
  /** Undefined until its first page is in memory, and if no host file matches. */
  readonly program: Program | undefined;
  /** False while no page of it could be compared yet. */
  readonly examined: boolean;
  readonly candidates: Candidate[];
}

/** Carries an observer's state along when the machine goes back in time. */
export interface StateKeeper {
  track<T>(state: { save(): T; restore(saved: T): void }): void;
}

type Listener = (process: Process) => void;

const MAX_NAME_LENGTH = 128;

/**
 * Follows which executable each address space runs. All programs link at one address and `-a`
 * renames them, so the pages in memory decide; a name only breaks ties.
 */
export class Processes {
  private byPageDirectory = new Map<number, Process>();
  /** By first thread. An entry outlives its process, as the thread does. */
  private byThread = new Map<number, Process>();
  private lastOpened = new Map<number, { tid: number; name: string }>();
  private started = 0;
  private readonly listeners: Record<'start' | 'identified' | 'end', Listener[]> = {
    start: [],
    identified: [],
    end: [],
  };
  private readonly observers: { dispose(): void }[];

  constructor(
    private readonly machine: Machine,
    info: DebugInfo,
    private readonly threads: Threads,
    private readonly catalog: ProgramCatalog,
    history?: StateKeeper,
  ) {
    const hook = (name: string, callback: () => void): { dispose(): void }[] => {
      const symbol = info.elf.symbols.function(name);
      return symbol ? [machine.onExecute(symbol.address, callback)] : [];
    };
    this.observers = [
      machine.onEnterUser(() => this.enterUser()),
      ...hook('filesys_open', () => this.noteOpen()),
      ...hook('pagedir_destroy', () => this.end((readArgument(machine, 0) ?? 0) - PHYS_BASE)),
    ];
    history?.track({
      save: () =>
        [
          new Map(this.byPageDirectory),
          new Map(this.byThread),
          new Map(this.lastOpened),
          this.started,
        ] as const,
      restore: ([processes, byThread, opened, started]) => {
        this.byThread = new Map(byThread);
        this.byPageDirectory = new Map(processes);
        this.lastOpened = new Map(opened);
        this.started = started;
      },
    });
  }

  /** How many have started since boot. */
  get count(): number {
    return this.started;
  }

  of(cr3: number): Process | undefined {
    return this.byPageDirectory.get(pageStart(cr3));
  }

  current(): Process | undefined {
    return this.of(this.machine.registers.cr3);
  }

  /** The process that this thread started, also once it has given up its address space. */
  startedBy(thread: number): Process | undefined {
    const process = this.byThread.get(thread);
    return process?.tid === this.threads.tidAt(thread) ? process : undefined;
  }

  all(): Process[] {
    return [...this.byPageDirectory.values()];
  }

  onStart(listener: Listener): void {
    this.listeners.start.push(listener);
  }

  /** Before the first instruction runs, also if nothing matched; again if later pages say otherwise. */
  onIdentified(listener: Listener): void {
    this.listeners.identified.push(listener);
  }

  onEnd(listener: Listener): void {
    this.listeners.end.push(listener);
  }

  dispose(): void {
    for (const observer of this.observers) observer.dispose();
  }

  private noteOpen(): void {
    if (this.current()) return;
    const thread = this.threads.currentAddress();
    const name = readString(this.machine, readArgument(this.machine, 0) ?? 0, MAX_NAME_LENGTH);
    this.lastOpened.set(thread, { tid: this.threads.tidAt(thread), name });
  }

  private enterUser(): void {
    const known = this.current();
    const process = known && !this.isReused(known) ? known : this.start();
    if (!process.examined) this.identify(process);
    else if (process.candidates.length > 1) this.reconsider(process);
  }

  /** For kernels that free a page directory without `pagedir_destroy`. */
  private isReused(process: Process): boolean {
    const { eip, esp } = this.machine.registers;
    if (eip !== process.entry || pageStart(esp) !== pageStart(process.initialStack)) return false;
    return this.threads.tidAt(this.threads.currentAddress()) !== process.tid;
  }

  private start(): Process {
    const { cr3, eip, esp } = this.machine.registers;
    this.end(pageStart(cr3));
    const thread = this.threads.at(this.threads.currentAddress());
    const opened = this.lastOpened.get(thread.address);
    this.lastOpened.delete(thread.address);
    const process: Process = {
      id: ++this.started,
      pageDirectory: pageStart(cr3),
      thread: thread.address,
      tid: thread.tid,
      name: opened?.tid === thread.tid ? opened.name : thread.name,
      entry: eip,
      initialStack: esp,
      program: undefined,
      examined: false,
      candidates: [],
    };
    this.emit('start', this.replace(process));
    return process;
  }

  private identify(process: Process): void {
    if (this.machine.memory.translate(this.machine.registers.eip) === undefined) return;
    const name = posix.basename(process.name);
    const put = this.catalog.putAs(name);
    // A forked child does not begin at its program's entry point.
    const running = this.all().flatMap((other) => other.program ?? []);
    const programs = [...new Set([...this.catalog.startingAt(process.entry), ...running])];
    const rank = (program: Program): number =>
      program === put ? 0 : program.name === name ? 1 : 2;
    const ranked = programs
      .filter((program) => program.elf.containsCode(process.entry))
      .sort((a, b) => rank(a) - rank(b));
    const candidates = narrowCandidates(this.machine, ranked.map(candidateFor));
    // If we put the file ourselves and its pages differ, it is the kernel's loader that is wrong.
    const program = candidates[0]?.program ?? (put?.elf.entry === process.entry ? put : undefined);
    this.emit('identified', this.replace({ ...process, program, candidates, examined: true }));
  }

  private reconsider(process: Process): void {
    const candidates = narrowCandidates(this.machine, process.candidates);
    if (candidates === process.candidates) return;
    const program = candidates[0]?.program ?? process.program;
    const updated = this.replace({ ...process, program, candidates });
    if (program === process.program) return;
    this.emit('identified', updated);
    this.machine.refreshHooks();
  }

  private end(pageDirectory: number): void {
    const process = this.byPageDirectory.get(pageDirectory);
    if (!process) return;
    this.emit('end', process);
    this.byPageDirectory.delete(pageDirectory);
  }

  private replace(process: Process): Process {
    this.byPageDirectory.set(process.pageDirectory, process);
    this.byThread.set(process.thread, process);
    return process;
  }

  private emit(event: keyof Processes['listeners'], process: Process): void {
    for (const listener of this.listeners[event]) listener(process);
  }
}
