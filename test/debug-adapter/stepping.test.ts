import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { launch, launchToStop } from '../support/debug-client';

const VALUES = { program: 'examples/values' };
const INSTRUCTION = { granularity: 'instruction' };

describe('stepping', () => {
  it('stops at the first C function with stopOnEntry', async (t) => {
    const pintos = await launchToStop(t, { ...VALUES, stopOnEntry: true });
    assert.equal(pintos.stop.reason, 'entry');
    assert.match(await pintos.where(), /^main threads.init\.c/);
    for (let step = 0; step < 12; step++) await pintos.go('next');
    assert.deepEqual(await pintos.stack(), ['main']);
    assert.match((await pintos.threads())[0].name, /^1 main/);
  });

  it('steps over and out of a recursive call in the same activation', async (t) => {
    const breakpoints = {
      'examples/values.c': [{ at: 'return n * factorial', condition: 'n == 4' }],
    };
    const pintos = await launchToStop(t, VALUES, { breakpoints });
    await pintos.go('next');
    assert.deepEqual(await pintos.stack(), ['factorial', 'factorial', 'main', '_start']);
    await pintos.go('stepOut');
    assert.deepEqual(await pintos.stack(), ['factorial', 'main', '_start']);
    assert.equal(await pintos.evaluate('$eax'), '24');
  });

  it('steps into a call through a pointer', async (t) => {
    const pintos = await launchToStop(t, VALUES, {
      breakpoints: { 'examples/values.c': ['total += measure'] },
    });
    await pintos.go('stepIn');
    assert.match(await pintos.where(), /^area /);
  });

  it('never ends in a timer interrupt or another thread', async (t) => {
    // At this clock rate a tick comes every 10,000 instructions, and four children compete.
    const attributes = { program: 'examples/parent', put: ['examples/child'], clockHz: 1_000_000 };
    const breakpoints = { 'examples/child.c': [{ at: 'counter++', condition: 'number == 3' }] };
    const pintos = await launchToStop(t, attributes, {
      functions: [{ name: 'child:main', hitCondition: '4' }],
    });
    const { threadId } = pintos.stop;
    await pintos.setFunctions([]);
    await pintos.setBreakpoints('examples/child.c', breakpoints['examples/child.c']);
    await pintos.go('continue');
    await pintos.setBreakpoints('examples/child.c', []);
    const ticks = Number(await pintos.evaluate('ticks'));
    for (let step = 0; Number(await pintos.evaluate('ticks')) < ticks + 8; step++) {
      for (let quick = 0; quick < 100; quick++) {
        assert.equal((await pintos.go(step % 2 ? 'stepIn' : 'next')).threadId, threadId);
      }
      assert.deepEqual(await pintos.stack(), ['main', '_start']);
    }
  });

  it('stays in its thread when stepping over a call that sleeps', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/nap', args: '30' },
      { functions: ['timer_pause'] },
    );
    const { threadId } = pintos.stop;
    while ((await pintos.stack())[0] !== 'main')
      assert.equal((await pintos.go('next')).threadId, threadId);
  });

  it('steps through switch_threads line by line, and comes out in the same thread', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/nap', args: '30' },
      { functions: ['timer_pause'] },
    );
    const { threadId } = pintos.stop;
    await pintos.setFunctions(['switch_threads']);
    await pintos.go('continue');
    await pintos.setFunctions([]);
    const lines = [];
    while ((await pintos.stack())[0] === 'switch_threads') {
      assert.deepEqual((await pintos.stack()).slice(-2), ['main', '_start']);
      lines.push(await pintos.where());
      assert.equal((await pintos.go('next')).threadId, threadId);
    }
    assert.match(lines.at(-1), /switch\.S: ret/);
    assert.ok(lines.some((line) => /, %esp/.test(line)));
  });

  it('keeps the whole stack at each instruction into and out of the kernel', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/hello' },
      { functions: ['hello:write'] },
    );
    const tops = new Set();
    for (let top = 'write'; top !== 'main';) {
      await pintos.go(tops.has('intr_entry') ? 'next' : 'stepIn', INSTRUCTION);
      const stack = await pintos.stack();
      assert.deepEqual(stack.slice(-2), ['main', '_start']);
      tops.add((top = stack[0]));
    }
    assert.deepEqual([...tops], ['write', 'intr30_stub', 'intr_entry', 'intr_exit', 'main']);
  });

  it('runs on, and says so, when the thread ends during a step', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/hello' },
      { functions: ['hello:exit'] },
    );
    await pintos.request('stepOut', { threadId: pintos.stop.threadId });
    await pintos.ended();
    assert.match(pintos.notes, /Thread 3 hello ended during the step/);
  });

  it('pauses a program that never ends, again and again', async (t) => {
    const pintos = await launch(t, { program: 'examples/spin' });
    await pintos.printed('Spinning...');
    assert.equal((await pintos.go('pause')).reason, 'pause');
    const before = await pintos.position();
    await pintos.request('continue', { threadId: pintos.stop.threadId });
    await assert.rejects(pintos.frames(), { message: 'notStopped' });
    while ((await pintos.position()) === before);
    await pintos.go('pause');
    assert.ok((await pintos.position()) > before);
  });

  it('shows the waiting program, not the idle thread, on Pause', async (t) => {
    const pintos = await launch(t, { program: 'examples/tour' });
    await pintos.printed('Type 10 characters: ');
    const { seconds } = await pintos.request('pintos/position');
    while ((await pintos.request('pintos/position')).seconds < seconds + 0.1);
    assert.equal((await pintos.threads()).at(-1).name, '3 tour');
    assert.equal((await pintos.go('pause')).threadId, 3);
    assert.equal((await pintos.threads())[0].name, '3 tour (waiting for a key)');
    assert.deepEqual((await pintos.stack()).slice(-3), ['read', 'main', '_start']);
  });

  it('leaves the run as it would have been', async (t) => {
    const attributes = { program: 'examples/parent', put: ['examples/child'], seed: 7 };
    const plain = await (await launch(t, { ...attributes, noDebug: true })).ended();
    const pintos = await launchToStop(t, attributes, { functions: ['child:main'] });
    await pintos.eachStop(async () => {
      await pintos.go('next');
      await pintos.go('stepBack');
      await pintos.scope('Process');
    });
    assert.match(plain, /Timer: \d+ ticks/);
    assert.equal(pintos.stdout, plain);
  });
});
