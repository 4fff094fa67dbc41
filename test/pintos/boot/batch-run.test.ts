import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { checkerTrailer, runBatch } from '../../../pintos/boot/batch-run';
import { parseLaunch } from '../../../pintos/boot/launch';
import { REFERENCE_STEPS_PER_SECOND, Stopwatch } from '../../../pintos/boot/stopwatch';
import { running, SAMPLE_BUILD } from '../../support/commands';

const planOf = (args: string[]) => parseLaunch(args, SAMPLE_BUILD).plan;

describe('a batch run', () => {
  it('types its input, and lets an observer watch without changing the run', async () => {
    const [plan, input] = [planOf(running('tour')), '0123456789'];
    let calls = 0;
    const watched = await runBatch(plan, {
      input,
      attach: ({ machine }) => void machine.onInterrupt(() => calls++, [0x30]),
    });
    assert.equal(watched.ending.kind, 'power-off');
    assert.match(watched.output, /All 6 steps passed/);
    assert.ok(calls > 10);
    assert.deepEqual(await runBatch(plan, { input }), watched);
  });

  it('ends when the kernel has nothing more to do', async () => {
    const { ending, output } = await runBatch(planOf(running('hello', [], [])));
    assert.match(output, /Hello, world!/);
    assert.match(ending.kind, /idle|waiting/);
  });

  it('ends at its step limit, or when it is cancelled', async () => {
    const plan = planOf(running('spin'));
    const outcome = await runBatch(plan, { maxSteps: 3_000_001 });
    assert.equal(outcome.steps, 3_000_001);
    assert.match(checkerTrailer(outcome, plan), /TIMEOUT/);
    const cancel = new AbortController();
    const { ending } = await runBatch(plan, {
      signal: cancel.signal,
      onOutput: () => cancel.abort(),
    });
    assert.equal(ending.kind, 'cancelled');
  });
});

describe('the stopwatch of -T', () => {
  it('counts waiting in full, and work as QEMU would do it', () => {
    const machine = { clock: { hz: REFERENCE_STEPS_PER_SECOND / 8 }, idleCycles: 0 };
    const stopwatch = new Stopwatch(machine);
    for (let second = 0; second < 8; second++) stopwatch.lap();
    assert.equal(stopwatch.seconds, 1);
    machine.idleCycles += machine.clock.hz * 0.9;
    stopwatch.lap();
    assert.equal(stopwatch.seconds, 2);
  });
});
