import type { History } from '../../emulator/history';
import { Pacer } from '../../emulator/pacer';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';

/** Boot mostly sleeps on disks, which nobody wants to wait for. None takes this long. */
const LONGEST_BOOT_SECONDS = 5;
const FIRST_ACTIONS = ['run_actions', 'run_task', 'run_test', 'process_execute'];

/** Decides when guest time follows the wall clock: after boot, and not when going over the past. */
export class Pacing {
  private readonly pacer: Pacer;
  private booted = false;

  /** A course test runs at full speed for `unpacedSeconds`, as under make. */
  constructor(
    private readonly kernel: RunningKernel,
    private readonly history: History,
    private readonly unpacedSeconds: number,
  ) {
    this.pacer = new Pacer(kernel.machine.clock, () => performance.now());
    for (const name of FIRST_ACTIONS) {
      const address = kernel.functionAddress(name);
      if (address === undefined) continue;
      kernel.machine.onExecute(address, () => {
        if (this.booted) return;
        this.booted = true;
        this.pacer.reset();
        kernel.machine.requestStop();
      });
    }
  }

  get isBooting(): boolean {
    const { clock } = this.kernel.machine;
    return !this.booted && clock.now / clock.hz <= LONGEST_BOOT_SECONDS;
  }

  reset(): void {
    this.pacer.reset();
  }

  /** The clock time at which the next slice must end. */
  horizon(): number | undefined {
    if (this.isPaced) return this.pacer.horizon();
    this.pacer.reset();
    const { clock } = this.kernel.machine;
    return clock.now + clock.hz;
  }

  delayMs(): number {
    if (this.isPaced) return this.pacer.delayMs();
    this.pacer.reset();
    return 0;
  }

  private get isPaced(): boolean {
    const { clock, position } = this.kernel.machine;
    const isEarly = this.isBooting || clock.now / clock.hz < this.unpacedSeconds;
    return !isEarly && position >= this.history.frontier;
  }
}
