import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import { ThreadEnded, ThreadStepper } from '../../debug-adapter/stepping/thread-stepper';
import { Boot } from '../../pintos/boot/boot';
import { parseLaunch } from '../../pintos/boot/launch';
import { loadDebugInfo } from '../../pintos/kernel/load-debug-info';
import { RunningKernel } from '../../pintos/kernel/running-kernel';
import { running, SAMPLE_BUILD } from '../support/commands';

const NEVER_REACHED = { address: 0 };

/** Steps a process that is in `exit`, and gives the position at which the step is given up. */
function endOfStep(sliceSteps: number) {
  const { machine } = new Boot(parseLaunch(running('hello'), SAMPLE_BUILD).plan);
  const kernel = new RunningKernel(machine, loadDebugInfo(join(SAMPLE_BUILD, 'kernel.o')), {});
  const exiting = machine.onExecute(kernel.functionAddress('process_exit'), () =>
    machine.requestStop(),
  );
  assert.equal(machine.run(1e9).kind, 'requested');
  exiting.dispose();
  const step = new ThreadStepper(kernel, kernel.threads.currentAddress()).runTo(NEVER_REACHED);
  assert.throws(() => {
    while (!step.next().done) assert.notEqual(machine.run(sliceSteps).kind, 'power-off');
  }, ThreadEnded);
  return machine.position;
}

it('gives a step up where its thread ends, however long the slices are', () => {
  assert.equal(endOfStep(1e9), endOfStep(2000));
});
