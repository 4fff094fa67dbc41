import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { faultyKernel } from '../../pintos/diagnoses/faulty-kernel';
import { launch, launchToStop } from '../../support/debug-client';
import { NO_COMPILER } from '../../support/sample-variant';

async function making(mistake: string, attributes = {}) {
  const { root } = await faultyKernel();
  return { cwd: root, program: 'examples/cat', args: [`!${mistake}`], ...attributes };
}

const exception = (pintos) => pintos.request('exceptionInfo', { threadId: pintos.stop.threadId });
const diagnosed = (pintos) =>
  pintos.events.filter(({ event }) => event === 'pintos/diagnosis').map(({ body }) => body.kind);

describe('under the debugger', { skip: NO_COMPILER }, () => {
  it('a use after free stops on its line, and is found again after going back', async (t) => {
    const pintos = await launchToStop(t, await making('use_after_free'));
    assert.match(await pintos.where(), /block used/);
    assert.match(JSON.stringify(await exception(pintos)), /has freed.*Freed here.*Allocated here/);
    const position = await pintos.position();
    await pintos.go('pintos/travel', { position: 1000 });
    await pintos.go('continue');
    assert.equal(await pintos.position(), position);
    await pintos.finish();
    assert.deepEqual(diagnosed(pintos), ['use-after-free']);
  });

  it('a fault that ends in a panic stops where it happened, forwards and backwards', async (t) => {
    const pintos = await launchToStop(t, await making('wild_pointer'));
    assert.match(await pintos.where(), /wild pointer/);
    await pintos.go('continue');
    assert.match(await pintos.where(), /^kill .*PANIC/);
    await pintos.go('reverseContinue');
    assert.match(await pintos.where(), /wild pointer/);
    await pintos.go('continue');
    assert.match(await pintos.finish(), /PANIC/);
  });

  it('a triple fault stops once, and then ends the run', async (t) => {
    const pintos = await launchToStop(t, await making('triple_fault'));
    assert.match((await exception(pintos)).description, /then a double fault/);
    await pintos.finish();
  });

  it('a deadlock stops in the thread that closes the circle', async (t) => {
    const pintos = await launchToStop(t, await making('deadlock'));
    assert.match((await exception(pintos)).description, /None of them can ever go on/);
    assert.ok((await pintos.stack()).includes('lock_acquire'));
  });

  it('a leak is only reported', async (t) => {
    const pintos = await launch(t, await making('leak'));
    await pintos.ended();
    assert.match(pintos.notes, /Memory leak: A block of 40 bytes/);
  });

  it('a kind can be turned off, and a misspelt one is named', async (t) => {
    const diagnoses = { 'use-after-free': false, leaks: false };
    const pintos = await launch(t, await making('use_after_free', { diagnoses }));
    await pintos.ended();
    assert.deepEqual(diagnosed(pintos), []);
    assert.match(pintos.notes, /no kind "leaks"/);
  });
});

describe("a program's fault", () => {
  it('stops on its line when its filter is on', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/fault' },
      { filters: ['user-fault'] },
    );
    assert.match(await pintos.where(), /^store /);
    assert.match((await exception(pintos)).description, /through a null pointer/);
    assert.match(await pintos.finish(), /fault: exit\(-1\)/);
  });
});
