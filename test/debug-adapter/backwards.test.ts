import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { launchToStop } from '../support/debug-client';

const VALUES = { program: 'examples/values' };
const TOUR = { program: 'examples/tour' };

describe('going backwards', () => {
  it('retraces each Step Over, through a loop', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['values:main'] });
    await pintos.setFunctions([]);
    const trail = [];
    while (!(await pintos.where()).includes('return 0')) {
      trail.push(await pintos.position());
      await pintos.go('next');
    }
    for (const position of trail.reverse()) {
      await pintos.go('stepBack');
      assert.equal(await pintos.position(), position, await pintos.where());
    }
  });

  it('steps back from the handler to the wrapper and on to its caller', async (t) => {
    const pintos = await launchToStop(t, TOUR, { functions: ['syscall_handler'] });
    const visited = [];
    while (visited.at(-1) !== 'main') {
      await pintos.go('stepBack');
      visited.push((await pintos.stack())[0]);
    }
    assert.deepEqual([...new Set(visited)], ['write', 'main']);
    assert.match(await pintos.where(), /Hello, world/);
  });

  it('steps back over one instruction, though interrupts came between', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/spin' },
      { breakpoints: { 'examples/spin.c': ['counter++'] } },
    );
    await pintos.setBreakpoints('examples/spin.c', []);
    await pintos.setFunctions(['timer_interrupt']);
    await pintos.go('continue');
    await pintos.setFunctions([]);
    await pintos.go('stepOut');
    assert.deepEqual(await pintos.stack(), ['main', '_start']);
    const [after, ticks] = [await pintos.evaluate('$eip'), await pintos.evaluate('ticks')];
    await pintos.go('stepBack', { granularity: 'instruction' });
    assert.deepEqual(await pintos.stack(), ['main', '_start']);
    assert.equal(Number(await pintos.evaluate('ticks')), ticks - 1);
    await pintos.go('stepIn', { granularity: 'instruction' });
    assert.equal(await pintos.evaluate('$eip'), after);
  });

  it('continues in reverse to earlier hits, and then to the start', async (t) => {
    const breakpoints = { 'examples/values.c': [{ at: 'if (n <= 1)', condition: 'n != 3' }] };
    const pintos = await launchToStop(t, VALUES, { functions: ['values:exit'] });
    await pintos.setBreakpoints('examples/values.c', breakpoints['examples/values.c']);
    const seen = [];
    while ((await pintos.go('reverseContinue')).reason === 'breakpoint')
      seen.push(await pintos.evaluate('n'));
    assert.deepEqual(seen, ['1', '2', '4', '5']);
    assert.deepEqual(
      [pintos.stop.description, await pintos.position()],
      ['This is the start of the run.', 0],
    );
    await pintos.go('continue');
    assert.equal(await pintos.evaluate('n'), '5');
    assert.equal(pintos.stdout.match(/Boot complete/g).length, 1);
  });

  it('continues in reverse to a data breakpoint and to a system call', async (t) => {
    const pintos = await launchToStop(t, TOUR, {
      breakpoints: { 'examples/tour.c': ['begin("move about'] },
    });
    await pintos.watch('steps_passed');
    assert.equal(
      (await pintos.go('reverseContinue')).description,
      'steps_passed is about to change from 2 to 3',
    );
    assert.match(await pintos.where(), /\+\+steps_passed/);
    await pintos.setFilters([{ filterId: 'syscall', condition: 'read' }]);
    assert.match((await pintos.go('reverseContinue')).text, /^read\(fd=3/);
    assert.equal((await pintos.go('reverseContinue')).reason, 'data breakpoint');
    assert.equal(await pintos.evaluate('steps_passed'), '1');
  });

  it('finds who last wrote a variable', async (t) => {
    const pintos = await launchToStop(t, TOUR, {
      breakpoints: { 'examples/tour.c': ['begin("move about'] },
    });
    const locals = (await pintos.scopes())[0];
    await pintos.go('pintos/lastWrite', {
      name: 'buffer',
      variablesReference: locals.variablesReference,
    });
    assert.equal(pintos.stop.description, 'This is about to write buffer');
    assert.ok((await pintos.stack()).includes('sys_read'));
  });

  it('stays where it is if nobody has written the variable', async (t) => {
    const pintos = await launchToStop(t, TOUR, { functions: ['tour:main'] });
    const position = await pintos.position();
    await pintos.go('pintos/lastWrite', { name: '*(char *) 0x10000000' });
    assert.equal(await pintos.position(), position);
    assert.match(pintos.notes, /No instruction has written/);
  });

  it('replays typed input and the disk', async (t) => {
    const pintos = await launchToStop(t, TOUR, {
      breakpoints: { 'examples/tour.c': ['int typed', 'finish(typed'] },
    });
    await pintos.request('continue', { threadId: pintos.stop.threadId });
    await pintos.request('pintos/input', { text: 'abcdefghij' });
    await pintos.stopped();
    const position = await pintos.position();
    await pintos.go('pintos/travel', { position: 1000 });
    await pintos.go('continue');
    await pintos.go('continue');
    assert.equal(await pintos.position(), position);
    assert.match(await pintos.evaluate('buffer'), /abcdefghij/);
    assert.match(await pintos.finish(), /All 6 steps passed/);
  });

  it('starts a new future when a value is changed in the past', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['values:main', 'values:exit'] });
    await pintos.go('continue');
    const { frontier } = await pintos.request('pintos/position');
    await pintos.go('reverseContinue');
    await pintos.evaluate('primes[2] = 3');
    await assert.rejects(
      pintos.request('pintos/travel', { position: frontier }),
      /has not reached/,
    );
    await pintos.go('continue');
    assert.match(await pintos.finish(), /5! = 120[^]*5! = 6,/);
  });

  it('gives the state of a straight run after any mix of steps forwards and back', async (t) => {
    const attributes = {
      program: 'examples/parent',
      put: ['examples/child'],
      seed: 3,
      clockHz: 1_000_000,
    };
    const setup = { functions: ['process_execute', 'child:main'] };
    const [wanderer, straight] = await Promise.all(
      [0, 1].map(() => launchToStop(t, attributes, setup)),
    );
    await straight.setFunctions(['child:printf']);
    const stateOf = async (pintos) => {
      const threadId = (await pintos.threads()).find(({ name }) => /running/.test(name))?.id ?? 1;
      const registers = Object.values(await pintos.scope('Registers', 0, threadId)).map(
        ({ value }) => value,
      );
      const read = (offset) =>
        pintos.request('readMemory', { memoryReference: '0xc0000000', offset, count: 1 << 20 });
      return [registers, ...(await Promise.all([0, 1 << 20, 2 << 20, 3 << 20].map(read)))];
    };
    const moves = fc.record({
      command: fc.constantFrom('next', 'stepIn', 'stepIn', 'stepOut', 'stepBack', 'stepBack'),
      granularity: fc.constantFrom('statement', 'instruction'),
    });
    await straight.go('continue');
    await wanderer.go('continue');
    await wanderer.go('continue');
    const start = await wanderer.position();
    await fc.assert(
      fc.asyncProperty(fc.array(moves, { minLength: 4, maxLength: 12 }), async (list) => {
        await wanderer.go('pintos/travel', { position: start });
        for (const { command, granularity } of list) {
          if (command === 'stepOut' && (await wanderer.stack()).length < 4) continue;
          await wanderer.go(command, { granularity });
        }
        await straight.go('pintos/travel', { position: await wanderer.position() });
        assert.ok(
          JSON.stringify(await stateOf(wanderer)) === JSON.stringify(await stateOf(straight)),
        );
      }),
      { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 3) },
    );
  });
});
