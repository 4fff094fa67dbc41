import { Clock } from './clock';
import { Cpu } from './cpu/cpu';
import { Unsupported } from './cpu/exception';
import { setArithmeticFlags } from './cpu/flags';
import { Registers } from './cpu/registers';
import { Board } from './devices/board';
import type { DiskImage } from './disk-image';
import { Executor } from './executor';
import { Page, Word } from './layout';
import { MemoryInspector } from './memory/inspector';
import { Mmu } from './memory/mmu';
import { PhysicalMemory } from './memory/physical-memory';
import type { MemoryAccess, MemoryWatch, WatchKind } from './memory/watches';
import type { Observer } from './observer';
import type { Snapshot } from './snapshot';
import type { Interrupt, StopReason } from './stop-reason';
import { DEFAULT_THRESHOLD } from './translator/translator';
import { VersionedDisk } from './versioned-disk';

export type { Registers } from './cpu/registers';
export type { MemoryInspector } from './memory/inspector';
export type { PageWalk } from './memory/page-walk';
export type { MemoryAccess, MemoryWatch } from './memory/watches';
export type { Observer } from './observer';
export type { Snapshot } from './snapshot';
export type { FinalStop, Interrupt, StopReason } from './stop-reason';

export const DEFAULT_CLOCK_HZ = 125_000_000;
export const MIN_MEMORY_BYTES = 1 << 20;
export const MAX_MEMORY_BYTES = 512 << 20;
/** A fixed date, since a kernel may seed its random numbers from the clock. */
const DEFAULT_BOOT_TIME = Date.UTC(2025, 0, 1) / 1000;

/** How the BIOS hands over to a boot sector. */
const enum Boot {
  Address = 0x7c00,
  Stack = 0x7000,
  Drive = 0x80,
}

export interface MachineOptions {
  memoryBytes: number;
  /** hda to hdd. The machine boots from the first. */
  disks: (DiskImage | undefined)[];
  /** Steps in one guest second. */
  clockHz?: number;
  /** Varies the timer interrupts, repeatably. */
  seed?: number;
  /** Whether WebAssembly runs what it can, or the interpreter runs all. The run is the same either way. */
  translate?: boolean;
  /** Compiles a block after this many runs, instead of when it pays. For tests. */
  translationThreshold?: number;
  /** Unix seconds at power-on. */
  bootTime?: number;
}

/** A 32-bit PC. The same options and input give the same run, whatever observes it. */
export class Machine {
  readonly registers: Registers;
  readonly memory: MemoryInspector;
  readonly clock: Clock;
  readonly board: Board;
  readonly disks: (DiskImage | undefined)[];
  onSerialOutput: (byte: number) => void = () => {};
  private readonly cpu: Cpu;
  private readonly executor: Executor;
  private readonly versionedDisks: (VersionedDisk | undefined)[];

  constructor(options: MachineOptions) {
    const { memoryBytes } = options;
    if (!(memoryBytes >= MIN_MEMORY_BYTES && memoryBytes <= MAX_MEMORY_BYTES)) {
      throw new RangeError(`RAM must be from 1 to ${MAX_MEMORY_BYTES >> 20} MB.`);
    }
    const mmu = new Mmu(new PhysicalMemory(memoryBytes & ~Page.OffsetMask));
    this.memory = new MemoryInspector(mmu);
    this.clock = new Clock(options.clockHz ?? DEFAULT_CLOCK_HZ, () => this.executor?.position ?? 0);
    this.disks = this.versionedDisks = options.disks.map((disk) => disk && new VersionedDisk(disk));
    this.board = this.createBoard(options);
    this.cpu = new Cpu(mmu, this.board, () => this.clock.now);
    this.registers = new Registers(this.cpu);
    const threshold =
      options.translate === false ? undefined : (options.translationThreshold ?? DEFAULT_THRESHOLD);
    this.executor = new Executor(this.cpu, this.board, this.clock, this.memory, threshold);
    this.registers.eip = Boot.Address;
    this.registers.esp = Boot.Stack;
    this.registers.edx = Boot.Drive;
    this.board.powerOn();
  }

  /**
   * The steps taken so far, which name one state of the run. A step is an instruction (also one
   * that faults), one turn of a REP, the delivery of a hardware interrupt, or a halted wait.
   */
  get position(): number {
    return this.executor.position;
  }

  /** Steps of idle loops that were counted without being run. Restoring does not rewind it. */
  get skippedSteps(): number {
    return this.executor.idleLoops.skippedSteps;
  }

  /** Cycles spent halted or in an idle loop. A statistic, and no part of the state. */
  get idleCycles(): number {
    return this.clock.skipped + this.skippedSteps;
  }

  /** A halted wait is never cut short, so the clock may pass `untilTime` by up to a timer tick. */
  run(maxSteps: number, untilTime = Infinity): StopReason {
    return this.executor.run(maxSteps, untilTime);
  }

  /** For observers: stops before a hooked instruction, or else when the current step is over. */
  requestStop(): void {
    this.executor.requestStop();
  }

  /** Sends bytes to the serial port. They are held until the guest can take them. */
  type(bytes: Uint8Array): void {
    this.board.type(bytes);
    this.cpu.needsAttention = true;
  }

  press(scancodes: Uint8Array): void {
    this.board.press(scancodes);
    this.cpu.needsAttention = true;
  }

  /**
   * Calls back on arrival at an instruction that is about to run, so resuming from a stop never
   * calls again. `where` tells programs at the same address apart. Its "no" may be remembered
   * until the page is written or `refreshHooks` is called.
   */
  onExecute(linear: number, callback: () => void, where?: () => boolean): Observer {
    this.cpu.needsAttention = true;
    return this.executor.hooks.add(linear, { callback, where });
  }

  refreshHooks(): void {
    this.cpu.needsAttention = true;
    this.executor.hooks.refresh();
  }

  /** Calls back before delivery, while the registers still show the interrupted code. */
  onInterrupt(callback: (interrupt: Interrupt) => void, vectors?: readonly number[]): Observer {
    return this.cpu.interrupts.observers.add({ callback, vectors });
  }

  /** Calls back after an IRET from ring 0 to ring 3. */
  onEnterUser(callback: () => void): Observer {
    return this.cpu.interrupts.userEntryObservers.add(callback);
  }

  /** Calls back before ring 0 pushes to a page offset below `offset`. */
  onLowStack(offset: number, callback: () => void): Observer {
    this.executor.cache.dropAll();
    return this.cpu.stackObservers.add({ offset, callback });
  }

  /** Calls back for each straight run of instructions before it first runs, and maybe again. */
  onNewCode(callback: (linear: number, length: number) => void): Observer {
    this.executor.cache.dropAll();
    return this.executor.cache.newCodeObservers.add(callback);
  }

  /** Calls back before a watched byte is accessed. The watched ranges are not in snapshots. */
  watchMemory(kind: WatchKind, callback: (access: MemoryAccess) => void): MemoryWatch {
    return this.cpu.mmu.watches.create(kind, callback);
  }

  save(): Snapshot {
    const { cpu } = this;
    const words = cpu.state.slice(0, Word.SavedCount);
    // Equal flags have many lazy forms, and equal states should give equal snapshots.
    setArithmeticFlags(words, cpu.eflags);
    const frames = cpu.mmu.memory.save();
    cpu.mmu.tlb.dropWritable();
    return {
      position: this.position,
      cpu: words,
      fpu: cpu.coprocessor.save(),
      frames,
      disks: this.versionedDisks.map((disk) => disk?.save()),
      board: this.board.save(),
      clock: this.clock.save(),
      finalStop: this.executor.finalStop,
    };
  }

  /** Takes a snapshot of this same machine. */
  restore(snapshot: Snapshot): void {
    const { cpu, executor } = this;
    cpu.mmu.memory.restore(snapshot.frames, (frame) => executor.cache.dropFrame(frame));
    cpu.state.set(snapshot.cpu);
    cpu.refresh();
    cpu.coprocessor.restore(snapshot.fpu);
    snapshot.disks.forEach((version, at) => version && this.versionedDisks[at]?.restore(version));
    executor.position = snapshot.position;
    executor.finalStop = snapshot.finalStop;
    this.board.restore(snapshot.board);
    this.clock.restore(snapshot.clock);
  }

  private createBoard(options: MachineOptions): Board {
    const registers = (): Registers => this.registers;
    return new Board({
      clock: this.clock,
      memoryBytes: this.memory.size,
      disks: this.disks,
      seed: options.seed,
      bootTime: options.bootTime ?? DEFAULT_BOOT_TIME,
      readPhysical: (physical, length) => this.memory.readPhysical(physical, length),
      writePhysical: (physical, bytes) => this.memory.writePhysical(physical, bytes),
      serialOutput: (byte) => this.onSerialOutput(byte),
      stop: (reason) => (this.executor.finalStop = reason),
      unsupported: (what) => {
        throw new Unsupported(what);
      },
      get cpu(): Registers {
        return registers();
      },
    });
  }
}
