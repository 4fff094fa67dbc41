import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { connect, launchToStop, lineOf, SAMPLE } from '../support/debug-client';
import { buildSampleVariant, NO_COMPILER } from '../support/sample-variant';

const VALUES = { program: 'examples/values' };
const FAMILY = { program: 'examples/parent', put: ['examples/child'] };
const AT_PRINTF = { breakpoints: { 'examples/values.c': ['printf("%s: area'] } };

describe('threads', () => {
  it('each have their state, their stack and their own address space', async (t) => {
    const pintos = await launchToStop(
      t,
      { ...FAMILY, clockHz: 2_000_000 },
      { breakpoints: { 'examples/child.c': ['printf('] } },
    );
    const threads = await pintos.threads();
    assert.equal(threads[0].id, pintos.stop.threadId);
    assert.match(threads[1].name, /^1 main \(blocked on a semaphore at 0x\w+ in process_wait\)$/);
    assert.deepEqual((await pintos.stack(3)).slice(-3), ['wait', 'main', '_start']);

    const children = threads
      .filter(({ name }) => name.includes('child'))
      .sort((a, b) => a.id - b.id);
    const seen = [];
    for (const { id } of children) seen.push(await pintos.evaluate('argv[1][0]', 'main', id));
    assert.deepEqual(
      seen.map((value) => value.at(-2)),
      ['0', '1', '2', '3'],
    );
    const waiting = children.find(({ name }) => name.endsWith('(ready)'));
    const stack = await pintos.stack(waiting.id);
    assert.equal(stack[0], 'switch_threads');
    assert.deepEqual(stack.slice(-3), ['Timer (interrupt 0x20)', 'main', '_start']);
    assert.ok(Number(await pintos.evaluate('counter', 'main', waiting.id)) < 1_000_000);
    assert.equal(await pintos.evaluate('counter'), '1000000');
  });

  it('show a thread that has not run yet', async (t) => {
    const pintos = await launchToStop(t, VALUES, {
      functions: [{ name: 'thread_unblock', condition: 't->tid == 3' }],
    });
    assert.deepEqual(await pintos.stack(3), ['switch_threads', 'switch_entry', 'kernel_thread']);
  });
});

describe('a corrupt kernel', () => {
  const inWrite = (t) => launchToStop(t, VALUES, { functions: ['sys_write'] });

  it('still lists its threads when all_list is a cycle', async (t) => {
    const pintos = await inWrite(t);
    const before = await pintos.threads();
    await pintos.evaluate('all_list.head.next->next = all_list.head.next');
    assert.deepEqual(await pintos.threads(), before);
  });

  it('marks an overwritten struct thread', async (t) => {
    const pintos = await inWrite(t);
    const memoryReference = (await pintos.evaluate('(unsigned) initial_thread,x')).trim();
    const count = Number(await pintos.evaluate('sizeof(struct thread)'));
    await pintos.request('writeMemory', {
      memoryReference,
      data: Buffer.alloc(count, 'A').toString('base64'),
    });
    const { name } = (await pintos.threads()).at(-1);
    assert.match(name, /AAAA \(struct thread at 0x\w+ is overwritten\)$/);
    const { threadId } = await pintos.go('stepIn', { granularity: 'instruction' });
    assert.equal(threadId, 3);
    const [note, ...rest] = await pintos.stack((await pintos.threads()).at(-1).id);
    assert.match(note, /0x41414141.*struct thread is overwritten/);
    assert.deepEqual(rest, []);
  });

  it('ends a smashed stack with a note', async (t) => {
    const pintos = await inWrite(t);
    const memoryReference = await pintos.evaluate('(unsigned) $esp,x', 'syscall_handler');
    await pintos.request('writeMemory', {
      memoryReference,
      data: Buffer.alloc(96, 'A').toString('base64'),
    });
    assert.deepEqual(await pintos.stack(), [
      'sys_write',
      'syscall_handler',
      'The stack is corrupt here: the return address is 0x41414141',
    ]);
  });

  it('gives short answers whatever is scribbled over its threads', async (t) => {
    const pintos = await launchToStop(
      t,
      { ...FAMILY, clockHz: 2_000_000 },
      { functions: ['process_wait'], filters: [] },
    );
    await pintos.go('continue');
    const pages = [];
    for (const { id } of await pintos.threads()) {
      pages.push(Number(await pintos.evaluate('(unsigned) thread_current()', 0, id)));
    }
    const read = (page) =>
      pintos.request('readMemory', { memoryReference: String(page), count: 4096 });
    const originals = await Promise.all(pages.map(read));
    const inPage = (offsets) =>
      fc.tuple(fc.constantFrom(...pages), offsets).map(([page, word]) => page + 4 * word);
    const place = inPage(fc.oneof(fc.nat(20), fc.integer({ min: 900, max: 1023 })));
    const word = fc.oneof(
      place,
      fc.nat(0xffffffff),
      fc.integer({ min: 0xc0020000, max: 0xc0026000 }),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(place, word), { minLength: 10, maxLength: 30 }),
        async (writes) => {
          for (const [index, page] of pages.entries()) {
            const bytes = Buffer.from(originals[index].data, 'base64');
            for (const [at, value] of writes)
              if (at >>> 12 === page >>> 12) bytes.writeUInt32LE(value, at - page);
            await pintos.request('writeMemory', {
              memoryReference: String(page),
              data: bytes.toString('base64'),
            });
          }
          for (const { id, name } of await pintos.threads()) {
            const frames = await pintos.frames(id);
            assert.ok(name.length < 200 && frames.length > 0 && frames.length < 50, name);
          }
        },
      ),
      { seed: 9, numRuns: Number(process.env.FUZZ_RUNS ?? 25) },
    );
  });

  it('shows who called through a bad pointer', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['area'] });
    await pintos.evaluate('$esp = $ebp + 4');
    await pintos.evaluate('$ebp = *(unsigned *) $ebp');
    await pintos.evaluate('$eip = 0');
    await pintos.setFunctions(['page_fault']);
    await pintos.go('continue');
    assert.deepEqual((await pintos.stack()).slice(-4), [
      'Page fault (interrupt 0x0e)',
      '0x0',
      'main',
      '_start',
    ]);
  });
});

describe('variables', () => {
  it('can be paged, shown in hexadecimal and changed', async (t) => {
    const pintos = await launchToStop(t, VALUES, {
      functions: ['values:main'],
      client: { supportsInvalidatedEvent: true },
    });
    const scope = (await pintos.scopes()).find(({ name }) => name === 'Globals');
    const { primes } = await pintos.children(scope);
    assert.equal(primes.indexedVariables, 5);
    const page = await pintos.children(primes, {
      filter: 'indexed',
      start: 3,
      count: 2,
      format: { hex: true },
    });
    assert.deepEqual(
      Object.values(page).map(({ value }) => value),
      ['0x7', '0xb'],
    );
    assert.deepEqual(await pintos.children(primes, { filter: 'named' }), {});

    const { variablesReference } = primes;
    assert.equal(
      (await pintos.request('setVariable', { variablesReference, name: '[2]', value: '2 + 2' }))
        .value,
      '4',
    );
    await pintos.nextEvent('invalidated');
    await pintos.request('setExpression', {
      expression: 'big',
      value: '7',
      frameId: (await pintos.frame()).id,
    });
    await pintos.request('pintos/setFormat', { hex: true });
    assert.equal(await pintos.evaluate('primes[4]'), '0xb');
    assert.match(await pintos.finish(), /5! = 24, big = 7,/);
  });

  it("can be changed in a caller's saved register", async (t) => {
    const breakpoints = { 'examples/values.c': [{ at: 'if (n <= 1)', condition: 'n == 1' }] };
    const pintos = await launchToStop(t, VALUES, { breakpoints });
    await pintos.evaluate('n = 10', 2);
    assert.equal(await pintos.evaluate('n', 2), '10');
    assert.match(await pintos.finish(), /5! = 400,/);
  });

  it(
    'that the compiler has dropped are read from their slot, or from the history',
    { skip: NO_COMPILER },
    async (t) => {
      const source = `#include <stdio.h>
      __attribute__((noipa)) static int count(const char *kept, int changed) {
        changed += printf("%s", kept);
        printf("%d", changed);
        return printf("done");
      }
      int main(void) { return count("text", 5) + 1; }`;
      const { root } = await buildSampleVariant([{ file: 'examples/gone.c', replace: source }]);
      const pintos = await launchToStop(
        t,
        { cwd: root, program: 'examples/gone' },
        { functions: [{ name: 'gone:printf', hitCondition: '3' }] },
      );
      const position = await pintos.position();
      const { kept, changed } = await pintos.scope('Locals', 'count');
      assert.match(kept.value, /^0x[\da-f]+ "text"/);
      assert.equal(await pintos.evaluate('kept[1]', 'count'), "101 'e'");
      await assert.rejects(pintos.evaluate('kept = 0', 'count'));
      assert.equal(changed.value, '<optimized out> (was 5 on entry)');
      assert.equal(await pintos.position(), position);
      await pintos.setFunctions(['thread_exit']);
      await pintos.go('continue');
    },
  );

  it('of an earlier stop are refused', async (t) => {
    const pintos = await launchToStop(t, VALUES, AT_PRINTF);
    const [locals] = await pintos.scopes();
    await pintos.go('next');
    await assert.rejects(pintos.children(locals), /belongs to an earlier stop/);
  });

  it('are not changed by a hover, and complete in the Debug Console', async (t) => {
    const pintos = await launchToStop(t, VALUES, AT_PRINTF);
    const frameId = (await pintos.frame()).id;
    const hover = { expression: 'big = 1', context: 'hover', frameId };
    await assert.rejects(pintos.request('evaluate', hover), /Debug Console/);
    const typed = { text: 'house.co', column: 9, frameId };
    const { targets } = await pintos.request('completions', typed);
    assert.deepEqual(targets.map(({ label }) => label).sort(), ['colour', 'corners']);
    assert.deepEqual([targets[0].start, targets[0].length], [7, 2]);
  });
});

describe('the machine level', () => {
  it('disassembles exactly the instructions asked for, with their lines', async (t) => {
    const pintos = await launchToStop(t, VALUES, { functions: ['factorial'] });
    const memoryReference = (await pintos.frame('main')).instructionPointerReference;
    const around = { memoryReference, instructionOffset: -400, instructionCount: 450 };
    const { instructions } = await pintos.request('disassemble', around);
    assert.equal(instructions.length, 450);
    assert.equal(instructions[400].address, memoryReference);
    const call = instructions[399];
    assert.match(call.instruction, /^call +0x\w+ <factorial>$/);
    assert.deepEqual([call.symbol, call.location.name], ['main', 'values.c']);
    assert.equal(call.line, lineOf(call.location.path, 'int product'));
    assert.equal(instructions[0].presentationHint, 'invalid');
    instructions
      .slice(1)
      .forEach(({ address }, index) =>
        assert.ok(Number(address) > Number(instructions[index].address)),
      );
  });

  it('reads memory up to the end of its mapping, and writes it', async (t) => {
    const pintos = await launchToStop(t, VALUES, AT_PRINTF);
    const { memoryReference } = (await pintos.scope('Locals')).greeting;
    const read = (args: object) => pintos.request('readMemory', { memoryReference, ...args });
    assert.equal(atob((await read({ offset: 1, count: 4 })).data), 'ello');
    assert.deepEqual(await read({ memoryReference: '0', count: 16 }), {
      address: '0x00000000',
      data: '',
      unreadableBytes: 16,
    });
    await assert.rejects(
      pintos.request('writeMemory', { memoryReference: '0x10', data: btoa('x') }),
      /Nothing is mapped/,
    );
    await pintos.request('writeMemory', { memoryReference, data: btoa('J') });
    assert.match(await pintos.finish(), /Jello: area/);
  });
});

describe('other clients', () => {
  it('may count lines from 0 and name files by URI', async (t) => {
    const pintos = await connect(t, SAMPLE, { linesStartAt1: false, pathFormat: 'uri' });
    await pintos.request('launch', { cwd: SAMPLE, build: false, program: 'examples/hello' });
    const url = new URL('../../sample/examples/hello.c', import.meta.url);
    const line = lineOf(`${SAMPLE}/examples/hello.c`, 'write(') - 1;
    await pintos.request('setBreakpoints', { source: { path: url.href }, breakpoints: [{ line }] });
    await pintos.request('configurationDone');
    await pintos.stopped();
    const frame = await pintos.frame();
    assert.deepEqual([frame.source.path, frame.line], [url.href, line]);
    const { breakpoints } = await pintos.request('breakpointLocations', {
      source: frame.source,
      line: line - 4,
      endLine: line,
    });
    assert.equal(breakpoints.at(-1).line, line);
  });

  it('get what the protocol promises for the abilities and options that they name', async (t) => {
    const client = {
      clientID: 'vscode',
      supportsVariableType: false,
      supportsMemoryEvent: true,
      supportsInvalidatedEvent: true,
    };
    const pintos = await launchToStop(t, VALUES, { functions: ['factorial'], client });
    const { threadId } = pintos.stop;
    assert.equal((await pintos.scope('Locals')).n.type, undefined);

    const format = { parameters: true, parameterTypes: true, parameterValues: true, module: true };
    const { stackFrames } = await pintos.request('stackTrace', { threadId, format });
    assert.equal(stackFrames[0].name, 'values:factorial(int n=5)');

    const globally = async (expression) =>
      (await pintos.request('evaluate', { expression, context: 'repl' })).result;
    await assert.rejects(globally('n'));
    assert.equal(await globally('primes[0]'), '2');

    const { targets } = await pintos.request('completions', { text: 'prime', column: 6 });
    assert.deepEqual(targets, [{ label: 'primes', type: 'variable', length: 5 }]);

    const top = { memoryReference: '0xbfffff00', offset: 0, count: 16 };
    await pintos.request('readMemory', top);
    await globally('thread_current()->name[0] = 86');
    assert.deepEqual((await pintos.nextEvent('invalidated')).body.areas, ['threads', 'variables']);
    assert.deepEqual((await pintos.nextEvent('memory')).body, top);
    const nowhere = { memoryReference: '0x10', data: btoa('x'), allowPartial: true };
    assert.deepEqual(await pintos.request('writeMemory', nowhere), { offset: 0, bytesWritten: 0 });

    await pintos.setFunctions([]);
    await pintos.setFilters(
      ['write', 'exit'].map((condition) => ({ filterId: 'syscall', condition })),
    );
    assert.match((await pintos.go('continue')).text, /^write/);
    await assert.rejects(pintos.request('exceptionInfo', { threadId: 1 }), /This thread has not/);
  });

  it('get a sentence for a request that is unknown or too early', async (t) => {
    const pintos = await connect(t);
    await assert.rejects(pintos.request('attach'), /has no request "attach"/);
    await assert.rejects(pintos.request('next', { threadId: 1 }), /launch it first/);
  });
});
