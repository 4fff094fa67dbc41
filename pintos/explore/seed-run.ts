import { runBatch } from '../boot/batch-run';
import type { BootPlan } from '../boot/boot-plan';
import { type Ending, stopReasonOf } from '../boot/ending';
import { DEFAULT_CLOCK_HZ } from '../../emulator/machine';
import { Diagnoses } from '../diagnoses/diagnoses';
import { type Diagnosis, isFault } from '../diagnoses/diagnosis';
import { observeKernel } from '../diagnoses/observed-kernel';
import { blame } from '../diagnoses/wording';
import { comparableLines } from './console-lines';

/** Ends a run that has no `-T` and never rests. */
const DEFAULT_LIMIT_SECONDS = 120;

export interface SeedJob {
  plan: BootPlan;
  seed: number;
  input?: string;
}

export interface SeedResult {
  seed: number;
  ending: Ending['kind'];
  /** The faults that were diagnosed, in order. A `summary` holds nothing that varies by run. */
  faults: { summary: string; message: string }[];
  lines: string[];
}

/** One run with one seed, on the plan's own copy of the disks. */
export async function runSeed({ plan, seed, input }: SeedJob): Promise<SeedResult> {
  const found: Diagnosis[] = [];
  const limit = DEFAULT_LIMIT_SECONDS * (plan.clockHz ?? DEFAULT_CLOCK_HZ);
  const outcome = await runBatch(
    { ...plan, seed },
    {
      input,
      maxSteps: plan.timeoutSeconds === undefined ? limit : undefined,
      attach(boot) {
        const onDiagnosis = (diagnosis: Diagnosis): void => {
          found.push(diagnosis);
          if (diagnosis.kind === 'stuck') boot.machine.requestStop();
        };
        const diagnoses = new Diagnoses({ ...observeKernel(boot), isOn: isFault, onDiagnosis });
        return { finish: ({ ending }) => diagnoses.examineEnd(stopReasonOf(ending)) };
      },
    },
  );
  return {
    seed,
    ending: outcome.ending.kind,
    faults: found.map(({ kind, stack, message }) => ({
      summary: `${kind} in ${blame(stack)}`,
      message,
    })),
    lines: comparableLines(outcome.output),
  };
}
