import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { connect, launch, launchToStop, lineOf, SAMPLE } from '../support/debug-client';
import { copySample } from '../support/sample-variant';

const VALUES = { program: 'examples/values' };
const FAMILY = { program: 'examples/parent', put: ['examples/child'] };
const inFactorial = (options: object) => ({
  breakpoints: { 'examples/values.c': [{ at: 'if (n <= 1)', ...options }] },
});

describe('breakpoints', () => {
  it('stop in each process of their program, and in no other at the same address', async (t) => {
    const pintos = await launchToStop(t, FAMILY, {
      breakpoints: { 'examples/child.c': ['int number ='] },
    });
    const threads = await pintos.eachStop(async () => {
      const { name } = (await pintos.threads()).find(({ id }) => id === pintos.stop.threadId);
      return name;
    });
    assert.deepEqual(
      threads,
      [4, 5, 6, 7].map((tid) => `${tid} child (running)`),
    );
  });

  it('find a program by its contents, whatever its name on the disk', async (t) => {
    const put = [
      { from: 'examples/hello', as: 'child' },
      { from: 'examples/child', as: 'hello' },
    ];
    const breakpoints = { 'examples/hello.c': ['write('], 'examples/child.c': ['int number ='] };
    const pintos = await launchToStop(t, { program: 'examples/parent', put }, { breakpoints });
    const files = await pintos.eachStop(async () => (await pintos.frame()).source.name);
    assert.deepEqual(files, Array(4).fill('hello.c'));
  });

  it('can be set before the launch', async (t) => {
    const pintos = await connect(t);
    const [early] = await pintos.setBreakpoints('examples/hello.c', ['write(']);
    assert.equal(early.reason, 'pending');
    await pintos.request('configurationDone');
    await pintos.request('launch', { cwd: SAMPLE, build: false, program: 'examples/hello' });
    const { breakpoint } = (await pintos.nextEvent('breakpoint')).body;
    assert.deepEqual([breakpoint.id, breakpoint.verified], [early.id, true]);
    assert.deepEqual((await pintos.stopped()).hitBreakpointIds, [early.id]);
  });

  it('can be set while the machine runs', async (t) => {
    const pintos = await launch(t, { program: 'examples/spin' });
    await pintos.printed('Spinning...');
    await pintos.setBreakpoints('examples/spin.c', ['counter++']);
    await pintos.stopped();
    assert.match(await pintos.where(), /counter\+\+/);
  });

  for (const [options, values] of [
    [{ condition: 'n % 2 == 0' }, ['4', '2']],
    [{ hitCondition: '3' }, ['3']],
    [{ hitCondition: '>=4' }, ['2', '1']],
    [{ hitCondition: '%2', condition: 'n < 5' }, ['3', '1']],
  ] as const) {
    it(`obey ${JSON.stringify(options)}`, async (t) => {
      const pintos = await launchToStop(t, VALUES, inFactorial(options));
      assert.deepEqual(await pintos.eachStop(() => pintos.evaluate('n')), values);
    });
  }

  it('log without stopping', async (t) => {
    const pintos = await launch(
      t,
      VALUES,
      inFactorial({ logMessage: 'n is {n}', condition: 'n > 3' }),
    );
    await pintos.ended();
    assert.equal(pintos.notes, 'n is 5\nn is 4\n');
  });

  it('stop and explain when their condition cannot be evaluated', async (t) => {
    const pintos = await launchToStop(t, VALUES, inFactorial({ condition: 'missing > 1' }));
    assert.match(pintos.notes, /condition failed: .*missing/);
  });

  it('move down to the next line with code, or say why they cannot bind', async (t) => {
    const pintos = await launchToStop(t, { ...VALUES, stopOnEntry: true });
    const first = lineOf(join(SAMPLE, 'examples/values.c'), 'int width');
    const [moved, past, syntax, count] = await pintos.setBreakpoints('examples/values.c', [
      { line: first - 3 },
      { line: 5000 },
      { line: first, condition: '1 +' },
      { line: first, hitCondition: 'often' },
    ]);
    assert.ok(moved.verified && moved.line >= first - 1 && moved.line <= first);
    assert.match(past.message, /No code was generated for line 5000/);
    assert.deepEqual([syntax.verified, syntax.reason], [false, 'failed']);
    assert.match(count.message, /"often" is not a hit count/);
    assert.match(
      (await pintos.setBreakpoints('examples/nap.c', [{ line: 9 }]))[0].message,
      /nap\.c is not part of this kernel/,
    );
    assert.match((await pintos.setFunctions(['nothing']))[0].message, /has a function nothing/);
  });

  it('bind in assembly files', async (t) => {
    const pintos = await launchToStop(t, VALUES, {
      breakpoints: { 'threads/intr-stubs.S': ['pushal'] },
    });
    assert.match(await pintos.where(), /^intr_entry threads.intr-stubs\.S: pushal/);
  });

  it('warn when the source is newer than the build', async (t) => {
    const cwd = copySample();
    const later = new Date(Date.now() + 60_000);
    utimesSync(join(cwd, 'examples/values.c'), later, later);
    const pintos = await launchToStop(t, { ...VALUES, cwd }, inFactorial({}));
    assert.match(pintos.bound[0].message, /values\.c is newer than values/);
    assert.equal(pintos.notes.match(/is newer than/g).length, 1);
  });

  it('stop at an instruction', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['factorial'] });
    await pintos.setFunctions([]);
    const instructionReference = (await pintos.frame('main')).instructionPointerReference;
    await pintos.request('setInstructionBreakpoints', { breakpoints: [{ instructionReference }] });
    assert.equal((await pintos.go('continue')).reason, 'instruction breakpoint');
    assert.equal(await pintos.evaluate('$eax'), '120');
  });

  it('are ignored when running without debugging', async (t) => {
    const pintos = await launch(
      t,
      { program: 'examples/nap', args: ['200'], noDebug: true },
      { functions: ['timer_pause', 'process_exit'] },
    );
    assert.match(await pintos.ended(), /nap: exit\(0\)/);
  });
});

describe('data breakpoints', () => {
  it('stop after a write, with the old and the new value', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/tour' },
      { functions: ['tour:main'] },
    );
    await pintos.watch('steps_passed', { condition: 'steps_passed == 3' });
    const { reason, description } = await pintos.go('continue');
    assert.deepEqual(
      [reason, description],
      ['data breakpoint', 'steps_passed changed from 2 to 3'],
    );
  });

  it("see the kernel write into a program's buffer", async (t) => {
    const breakpoints = { 'examples/tour.c': ['read(reader, buffer, sizeof buffer)'] };
    const pintos = await launchToStop(t, { program: 'examples/tour' }, { breakpoints });
    await pintos.watch('buffer[3]');
    await pintos.go('continue');
    assert.ok((await pintos.stack()).includes('sys_read'));
  });

  it('see reads', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['values:main'] });
    await pintos.watch('window.corners', { accessType: 'read' });
    assert.equal((await pintos.go('continue')).description, 'window.corners was read');
    assert.match(await pintos.evaluate('shape->name'), /"window"/);
  });

  it('belong to one process, and end with it', async (t) => {
    const pintos = await launchToStop(t, FAMILY, {
      breakpoints: { 'examples/child.c': ['printf('] },
    });
    await pintos.setBreakpoints('examples/child.c', []);
    await pintos.watch('counter');
    assert.match(await pintos.finish(), /child 3 exited with 3/);
  });

  it('say why a value cannot be watched', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['values:main'] });
    const { dataId, description } = await pintos.request('dataBreakpointInfo', { name: '1 + 1' });
    assert.equal(dataId, null);
    assert.match(description, /is not in memory/);
  });
});
