import type { Machine } from '../../emulator/machine';
import type { DebugInfo } from '../../debug-info/debug-info';
import { Boot } from '../boot/boot';
import { planFor } from '../boot/boot-plan';
import { Hooks } from '../kernel/hooks';
import { RunningKernel } from '../kernel/running-kernel';
import type { KernelBuild } from '../tree/kernel-build';
import { CLOCK_HZ, FILES } from './fixture';
import { PROBE_NAME, probeProgram } from './script';
import { type ProbeProcess, Trial } from './trial';
import { RuleBroken } from './verdicts';

const BOOT_PATIENCE = { seconds: 120, busySeconds: 12 };
const SETTLE_SECONDS = 0.1;
const LAST_LINES = 3;
const JUMP_TO_ITSELF = Uint8Array.of(0xeb, 0xfe);
const RETURN = Uint8Array.of(0xc3);

/**
 * With `replaced`, the kernel's `process_wait` only spins, until `startAnother()` makes it return.
 * That gives two processes without `exec`, and a boot for kernels whose `process_wait` crashes.
 */
export type ProcessWait = 'own' | 'replaced';

/** A kernel that has booted and started the probe. Every trial begins from that moment. */
export class Bench {
  readonly kernel: RunningKernel;
  readonly probe: ProbeProcess;
  private readonly booted: ReturnType<Machine['save']>;

  /** Throws RuleBroken if the kernel does not get that far. */
  constructor(build: KernelBuild, info: DebugInfo, processWait: ProcessWait) {
    const run = ['run', PROBE_NAME];
    const plan = planFor(build, {
      // Small, because some file systems refuse a huge file only after filling the disk.
      filesys: { megabytes: 0.5 },
      swap: { megabytes: 1 },
      puts: [
        { source: { bytes: probeProgram().bytes }, as: PROBE_NAME },
        ...Object.entries(FILES).map(([as, text]) => ({
          source: { bytes: Buffer.from(text) },
          as,
        })),
      ],
      // No -q: a `process_wait` that returns at once would power off under the probe.
      kernelArgs: ['-f', ...run, ...(processWait === 'replaced' ? run : [])],
      clockHz: CLOCK_HZ,
    });
    this.kernel = new RunningKernel(new Boot(plan).machine, info);
    if (processWait === 'replaced') {
      new Hooks(this.kernel).onEntry('process_execute', () => this.patchWait(JUMP_TO_ITSELF));
    }

    const trial = new Trial(this.kernel);
    this.probe = awaitProbe(trial);
    trial.dispose();
    this.booted = this.kernel.machine.save();
  }

  newTrial(): Trial {
    this.kernel.machine.restore(this.booted);
    return new Trial(this.kernel);
  }

  /** The command line's second probe. Only where `process_wait` is replaced. */
  startAnother(trial: Trial): ProbeProcess {
    this.patchWait(RETURN);
    return awaitProbe(trial);
  }

  private patchWait(code: Uint8Array): void {
    const address = this.kernel.functionAddress('process_wait');
    if (address !== undefined) this.kernel.machine.memory.write(address, code);
  }
}

/** Runs until a new probe waits for its script, and the kernel has come to rest. */
export function awaitProbe(trial: Trial): ProbeProcess {
  const mishap =
    trial.runUntil(() => trial.started.length > 0, BOOT_PATIENCE) ?? trial.runFor(SETTLE_SECONDS);
  if (!mishap) return trial.started[0];
  const lastLines = trial.output.trim().split(/\r?\n/).slice(-LAST_LINES).join('\n').slice(-200);
  const message =
    mishap.kind === 'crash'
      ? `Starting a user program ${mishap.text}.`
      : `The kernel started no user program. It last printed ${JSON.stringify(lastLines)}.`;
  throw new RuleBroken(message, mishap.places);
}
