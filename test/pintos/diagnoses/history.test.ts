import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import fc from 'fast-check';
import { History } from '../../../emulator/history';
import { Boot } from '../../../pintos/boot/boot';
import { parseLaunch } from '../../../pintos/boot/launch';
import { Diagnoses } from '../../../pintos/diagnoses/diagnoses';
import { loadDebugInfo } from '../../../pintos/kernel/load-debug-info';
import { RunningKernel } from '../../../pintos/kernel/running-kernel';
import { CallTracker } from '../../../pintos/syscalls/call-tracker';
import { readSyscallTable } from '../../../pintos/syscalls/read-table';
import { running } from '../../support/commands';
import { NO_COMPILER } from '../../support/sample-variant';
import { faultyKernel } from './faulty-kernel';

it(
  'finds the same faults, and no others, from any point of history',
  { skip: NO_COMPILER },
  async () => {
    const { root, build } = await faultyKernel();
    const command = 'cat !sound_heap!overflow!page_after_free!no_result';
    const { machine } = new Boot(parseLaunch(running(command), build).plan);
    const history = new History(machine, { checkpointInterval: 20_011 });
    const kernel = new RunningKernel(machine, loadDebugInfo(join(build, 'kernel.o')), { history });
    const calls = new CallTracker(machine, kernel, readSyscallTable(root, kernel.info), history);
    let found = [];
    const onDiagnosis = ({ position, message }) => found.push({ position, message });
    new Diagnoses({ kernel, calls, history, isOn: () => true, onDiagnosis });

    assert.equal(history.run(1e9).kind, 'power-off');
    const straight = found;
    assert.equal(straight.length, 3);
    const starts = fc.integer({ min: 1, max: history.frontier - 1 });
    const property = fc.property(starts, (start) => {
      found = [];
      history.seek(start);
      const from = found.length;
      history.run(1e9);
      assert.deepEqual(
        found.slice(from),
        straight.filter(({ position }) => position >= start),
      );
    });
    fc.assert(property, {
      seed: 5,
      numRuns: Number(process.env.FUZZ_RUNS ?? 10),
      endOnFailure: true,
    });
  },
);
